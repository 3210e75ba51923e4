// Checks a whole write before any of it is applied.

import { Budget } from '../dpp/work/budget.js';
import { DppError } from '../errors.js';
import { checkId, checkMetadata, checkQuality, checkVector, ItemFault, isRecord, show } from '../ingest/validate.js';
import type { Limits } from '../limits.js';
import { invalid } from '../request/check.js';
import { mergePatch } from '../request/merge-patch.js';
import { checkRemoval } from '../request/removal.js';
import { select } from '../request/selection.js';
import type { ItemTable } from '../store/items/table.js';
import type { NewItem } from '../store/tail/tail.js';
import { checkDepth } from './arguments.js';
import { type Catalogue, itemAt } from './catalogue.js';
import type { Item, ItemPatch } from './types.js';

/** Reads entries that each name a different item. An error names the entry at fault. */
function readEach<Entry extends { id?: unknown }>(
  entries: readonly Entry[],
  limits: Limits,
  read: (entry: Entry, id: string) => NewItem,
): NewItem[] {
  const seen = new Map<string, number>();
  return Array.from(entries, (entry, at) => {
    const given = isRecord(entry) ? entry.id : undefined;
    try {
      if (given === undefined) throw new ItemFault('has no id, which a change needs.');
      const id = checkId(given, limits);
      if (seen.has(id)) throw new ItemFault(`repeats the id of item ${seen.get(id)}.`);
      seen.set(id, at);
      return read(entry, id);
    } catch (error) {
      if (!(error instanceof ItemFault)) throw error;
      throw error.about(given === undefined ? `Item ${at}` : `Item ${at} (id ${show(given)})`, 'invalid_request');
    }
  });
}

export function upserted(items: ItemTable, given: readonly Item[], refuseZero: boolean, limits: Limits): NewItem[] {
  const puts = readEach(given, limits, (item, id) => {
    const vector = new Float32Array(items.vectors.dimensions);
    checkVector(item.vector, vector, refuseZero);
    return { id, vector, quality: checkQuality(item.quality), metadata: checkMetadata(item.metadata, limits) ?? '' };
  });
  const present = items.vectors.count - (items.changes?.removed.length ?? 0);
  const total = present + puts.filter(({ id }) => items.rowOf(id) < 0).length;
  if (total > limits.items) {
    throw new DppError('too_large', `There would be ${total} items, and the limit is ${limits.items}.`);
  }
  return puts;
}

export function patched(items: ItemTable, patches: readonly ItemPatch[], limits: Limits): NewItem[] {
  return readEach(patches, limits, (patch, id) => {
    const row = items.rowOf(id);
    if (row < 0) throw new ItemFault('does not exist. Use upsert to add it.', 'unknown_item');
    const { vector, quality, metadata } = itemAt(items, row);
    // A patch is checked as metadata is, which also keeps one that contains itself from being merged.
    const text = checkMetadata(patch.metadata, limits) ?? 'null';
    const merged = patch.metadata === undefined ? metadata : mergePatch(metadata, JSON.parse(text));
    return {
      id,
      vector,
      quality: checkQuality(patch.quality === undefined ? quality : patch.quality),
      metadata: checkMetadata(merged, limits) ?? '',
    };
  });
}

export function idsToDelete({ items, memos }: Catalogue, which: unknown, limits: Limits): string[] {
  if (Array.isArray(which)) {
    const at = which.findIndex((id) => typeof id !== 'string' && !Number.isSafeInteger(id));
    if (at >= 0) throw invalid(`The id at position ${at} is ${show(which[at])}. An id is a string or an integer.`);
    return [...new Set(which.map(String))];
  }
  const filter = isRecord(which) && Object.keys(which).length === 1 ? which.filter : undefined;
  if (!isRecord(filter) || Object.keys(filter).length === 0) {
    throw invalid('delete takes a list of ids, or {filter} with at least one condition.');
  }
  checkDepth('filter', filter, limits);
  refuseUndefined(filter);
  const budget = new Budget(Infinity, memos);
  checkRemoval(items, filter, budget);
  return Array.from(select(items, filter, budget, true).rows(), (row) => items.idOf(row));
}

/** It would match every item without the field, and is more likely a variable that was never set. */
function refuseUndefined(clauses: object): void {
  for (const [name, value] of Object.entries(clauses)) {
    if (value === undefined) throw invalid(`In the filter of a delete, ${show(name)} needs a value, not undefined.`);
    if (typeof value === 'object' && value !== null) refuseUndefined(value);
  }
}
