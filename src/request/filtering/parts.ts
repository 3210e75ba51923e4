// A dataset's metadata in parts that never change: the base, and aligned blocks of the rows added since.
import { alignedBlocks, type Block, blockAt } from '../../dpp/kernel/blocks.js';
import type { Budget } from '../../dpp/work/budget.js';
import { loopCost } from '../../dpp/work/cost.js';
import { isRecord } from '../../ingest/validate.js';
import type { ItemTable } from '../../store/items/table.js';
import { buildFieldIndex, type FieldIndex } from './field-index.js';
import { fieldReader } from './values.js';

/** Predicted seconds to parse one item's metadata. */
export const PARSE_SECONDS = loopCost(500);
/** The rows that are looked at to find the common fields. */
const GLANCE = 256;
/** A bound on the characters in a list of field names. */
const MOST_NAME_TEXT = 50_000;

/** Blocks of dataset rows. */
export function partsOf({ vectors, changes }: ItemTable): Block[] {
  const baseCount = changes?.baseCount ?? vectors.count;
  const parts = [{ from: 0, to: baseCount, key: 'base ' }];
  for (const { from, to, key } of changes ? alignedBlocks(vectors.count - baseCount, changes) : []) {
    parts.push({ from: baseCount + from, to: baseCount + to, key });
  }
  return parts;
}

export interface FieldNames {
  /** Nested fields are named with dots. */
  names: string[];
  /** No row of the part has any other field. */
  complete: boolean;
}

/**
 * Reads the metadata of a part, or of evenly spaced rows of it. This is upkeep of the dataset, done once for all
 * requests, so the host is told of it and the request's work limit is spared.
 */
function readerOf(items: ItemTable, { from, to }: Block, step: number, { host }: Budget): ItemTable['metadataOf'] {
  host.beforeWork(((to - from) / step) * 2 * PARSE_SECONDS);
  return (at) => {
    if (at % 1024 === 1023) host.beforeWork(0);
    return items.metadataOf(from + at * step);
  };
}

function gatherNames(items: ItemTable, part: Block, step: number, budget: Budget): FieldNames {
  const read = readerOf(items, part, step, budget);
  const names = new Set<string>();
  let room = MOST_NAME_TEXT;
  const collect = (value: unknown, prefix: string): void => {
    if (!isRecord(value)) return;
    for (const member of Object.keys(value)) {
      const name = prefix + member;
      if (!names.has(name)) room -= name.length + 1;
      if (room < 0) return;
      names.add(name);
      if (typeof value[member] === 'object') collect(value[member], `${name}.`);
    }
  };
  for (let at = 0; at * step < part.to - part.from && room >= 0; at++) collect(read(at), '');
  return { names: [...names], complete: step === 1 && room >= 0 };
}

export function namesInAll(items: ItemTable, budget: Budget): FieldNames {
  return gatherNames(items, blockAt(0, items.vectors.count), 1, budget);
}

/** The names in a few rows of a part if `field` is among those, and otherwise the names in all its rows. */
export function namesFor(items: ItemTable, part: Block, field: string, budget: Budget): FieldNames {
  const every = (step: number): FieldNames =>
    budget.remember(`${part.key}names of every ${step}`, () => gatherNames(items, part, step, budget));
  const step = Math.max(1, Math.floor((part.to - part.from) / GLANCE));
  const common = every(step);
  return step === 1 || common.names.includes(field) ? common : every(1);
}

export function mayHave({ names, complete }: FieldNames, field: string): boolean {
  return !complete || names.includes(field);
}

/** Null if no row of the part has the field. */
export function fieldIndexOf(items: ItemTable, part: Block, field: string, budget: Budget): FieldIndex | null {
  const count = part.to - part.from;
  // Each misspelt name would otherwise cost a pass of its own.
  if (count > GLANCE && !mayHave(namesFor(items, part, field, budget), field)) return null;
  return budget.remember(`${part.key}field ${field}`, () => {
    const read = readerOf(items, part, 1, budget);
    const valueIn = fieldReader(field);
    const index = buildFieldIndex(count, (at) => valueIn(read(at)));
    return index.firsts[1] === count ? null : index;
  });
}
