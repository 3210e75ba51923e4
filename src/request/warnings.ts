// What is allowed, and is probably a mistake.
import type { Budget } from '../dpp/work/budget.js';
import { DppError, ERROR_STATUS } from '../errors.js';
import { show } from '../ingest/validate.js';
import type { ItemTable } from '../store/items/table.js';
import { type MissingField, missingFields } from './filtering/fields.js';
import { fieldReader } from './filtering/values.js';
import { listOf } from './lookup.js';
import type { Selection } from './selection.js';
import type { SampleRequest } from './types.js';

/** For the fields of a filter and of rules. `all` is `items` followed by the candidates that brought their vectors. */
export function fieldWarnings(
  { items, all, cached }: { items: ItemTable; all: ItemTable; cached: boolean },
  selection: Selection,
  ruled: string[],
  budget: Budget,
): string[] {
  function isBrought(field: string): boolean {
    const read = fieldReader(field);
    for (let row = items.vectors.count; row < all.vectors.count; row++) {
      if (read(all.metadataOf(row)) !== undefined) return true;
    }
    return false;
  }
  const about = (user: string, missing: MissingField[]): string[] =>
    missing.filter(({ field }) => !isBrought(field)).map((each) => noSuchField(each, user));
  return [
    ...about('the filter', selection.missingFields()),
    ...(ruled.length > 0 ? about('a rule', missingFields(items, ruled, budget, cached)) : []),
  ];
}

export function noSuchField({ field, nearest }: MissingField, user: string): string {
  const guess = nearest === undefined ? '' : ` Did you mean ${show(nearest)}?`;
  return `No item has the field ${show(field)}, which ${user} names.${guess}`;
}

/** Why there is nothing to draw from; null if the request itself lists nothing. */
export function emptyWarning(items: ItemTable, { filtered }: Selection, { minScore }: SampleRequest): string | null {
  if (items.vectors.count === items.changes?.removed.length) return 'The dataset has no items.';
  const sieves = [filtered && 'the filter', minScore !== undefined && 'minScore'].filter(Boolean);
  if (sieves.length === 0) return null;
  const types = filtered ? ' In a filter, case and type count: "1" is not 1, and a range is written {"$gt": 1}.' : '';
  return `No item is left after ${sieves.join(' and ')}.${types}`;
}

export function excludedWarning(ids: string[]): string {
  return `exclude has the ${ids.length > 1 ? 'ids' : 'id'} ${listOf(ids)}, which no item has.`;
}

/** A misspelt field is the likely cause of too few items, so a refusal begins with it. */
export function withCauses<T>(causes: string[], work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (causes.length === 0 || !(error instanceof DppError) || ERROR_STATUS[error.code] !== 422) throw error;
    throw new DppError(error.code, `${causes.join(' ')} ${error.message}`, error.extras);
  }
}
