// Questions about one metadata field, for rules and for warnings.
import { closest, distance } from 'fastest-levenshtein';
import type { Block } from '../../dpp/kernel/blocks.js';
import type { Budget } from '../../dpp/work/budget.js';
import type { ItemTable } from '../../store/items/table.js';
import { type FieldNames, mayHave, namesFor, namesInAll, partsOf } from './parts.js';
import { fieldReader } from './values.js';

/** A field that no item has, with the existing name that was most likely meant. */
export interface MissingField {
  field: string;
  nearest?: string;
}

/** Comparing names costs the product of their lengths. */
const LONGEST_COMPARED = 100;
const MOST_REPORTED = 10;

/** `cached` says that the items are a dataset. A field that only removed items had may go unreported. */
export function missingFields(items: ItemTable, fields: string[], budget: Budget, cached: boolean): MissingField[] {
  const parts = partsOf(items);
  // Without a cache the names are gathered once, for all the fields.
  const inline = cached ? null : namesInAll(items, budget);
  const missing: MissingField[] = [];
  for (const field of fields) {
    const namesIn = (part: Block): FieldNames => inline ?? namesFor(items, part, field, budget);
    if (parts.some((part) => mayHave(namesIn(part), field))) continue;
    const nearest = nearestName(
      field,
      parts.flatMap((part) => namesIn(part).names),
    );
    if (missing.push(nearest === undefined ? { field } : { field, nearest }) === MOST_REPORTED) break;
  }
  return missing;
}

function nearestName(field: string, names: string[]): string | undefined {
  if (names.length === 0 || field.length > LONGEST_COMPARED) return undefined;
  const guess = names.find((name) => name.toLowerCase() === field.toLowerCase()) ?? closest(field, names);
  return distance(field.toLowerCase(), guess.toLowerCase()) < Math.max(field.length, guess.length) ? guess : undefined;
}

/** Gives a row's distinct values of a field: the members of a list, and none for null, an object or no such field. */
export function fieldValues(items: ItemTable, field: string): (row: number) => (string | number | boolean)[] {
  const read = fieldReader(field);
  return (row) => {
    const value = read(items.metadataOf(row));
    const members = Array.isArray(value) ? [...new Set(value)] : [value];
    return members.filter((member) => member !== undefined && typeof member !== 'object');
  };
}
