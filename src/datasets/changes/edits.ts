// What each kind of write does to a draft. An edit checks everything first, so one that throws has changed nothing.
import { usesUnitLength } from '../../dpp/options.js';
import { DppError } from '../../errors.js';
import { checkMetadata, ItemFault, show } from '../../ingest/validate.js';
import type { Limits } from '../../limits.js';
import { compileFilter } from '../../request/filter.js';
import { mergePatch } from '../../request/merge-patch.js';
import type { NewItem } from '../../store/tail/tail.js';
import type { WriteCounts } from '../service.js';
import type { Draft } from './draft.js';

export type Edit = (draft: Draft) => Promise<Partial<WriteCounts>>;

/** `metadata` is a merge patch as JSON text, which crosses threads far faster than objects do. */
export interface ItemPatch {
  id: string;
  quality?: number;
  metadata?: string;
}

/** Which of the first `tested` rows of one upload pass a filter. */
export interface Matches {
  uploadId: string;
  tested: number;
  rows: Int32Array;
}

/** The rows that an edit names are of an items file that no longer serves. */
export class Outdated extends Error {}

const nameOf = (id: string, at: number, of: number): string =>
  of > 1 ? `Item ${at} (id ${show(id)})` : `Item ${show(id)}`;

export function upsert(items: NewItem[], limits: Limits): Edit {
  return async (draft) => {
    const { dimensions } = draft.items.vectors;
    const { ready, pending } = draft.record;
    // Kernel options that are being prepared will apply to these items too.
    const refuseZero = [ready, ...pending.filter((each) => each.derived)].some(
      (upload) => upload && usesUnitLength(upload.options),
    );
    let added = 0;
    for (const [at, { id, vector }] of items.entries()) {
      const refuse = (fault: string): DppError =>
        new DppError('invalid_request', `${nameOf(id, at, items.length)} ${fault}`);
      if (vector.length !== dimensions) {
        throw refuse(`has ${vector.length} dimensions, but the dataset has ${dimensions}.`);
      }
      if (refuseZero && vector.every((value) => value === 0)) {
        throw refuse('is a zero vector, which has no direction for `cosine` or `normalize`.');
      }
      if (!draft.has(id)) added++;
      if (draft.pace.due()) await draft.pace.rest();
    }
    if (added > 0 && draft.count + added > limits.items) {
      const detail = `The dataset would hold ${draft.count + added} items, and the limit is ${limits.items}.`;
      throw new DppError('too_large', detail);
    }
    await draft.take(items);
    return { added, updated: items.length - added };
  };
}

export function patch(patches: ItemPatch[], limits: Limits, mostBytes: number): Edit {
  return async (draft) => {
    const items: NewItem[] = [];
    const ids: string[] = [];
    let bytes = 0;
    for (const [at, change] of patches.entries()) {
      if (draft.pace.due()) await draft.pace.rest();
      if (!draft.has(change.id)) {
        ids.push(change.id);
        continue;
      }
      const before = draft.get(change.id);
      const after = patched(before, change, limits, nameOf(change.id, at, patches.length));
      if (after.quality === before.quality && after.metadata === before.metadata) continue;
      items.push(after);
      bytes += sizeOfItem(after);
      if (bytes > mostBytes) throw tooManyBytes(mostBytes);
    }
    if (ids.length > 0) {
      const more = ids.length > 1 ? `, or ${ids.length - 1} more of the ids` : '';
      throw new DppError('unknown_item', `No item has the id ${show(ids[0])}${more}. Nothing was changed.`, { ids });
    }
    await draft.take(items);
    return { updated: patches.length };
  };
}

export function remove(ids: string[]): Edit {
  return async (draft) => {
    const present: string[] = [];
    for (const id of ids) {
      if (draft.has(id)) present.push(id);
      if (draft.pace.due()) await draft.pace.rest();
    }
    await draft.take(present);
    return { removed: present.length, missing: ids.length - present.length };
  };
}

/** It needs a draft of its own. A row never changes, so `known` leaves only the rows added since to be tested. */
export function removeMatching(filter: object, known: Matches): Edit {
  const { matches } = compileFilter(filter);
  return async (draft) => {
    const { items, pace } = draft;
    if (known.uploadId !== draft.dataset.uploadId) throw new Outdated();
    const rows: number[] = [];
    for (const row of known.rows) {
      if (!items.changes?.isRemoved(row)) rows.push(row);
      if (pace.due()) await pace.rest();
    }
    for (let row = known.tested; row < items.vectors.count; row++) {
      if (!items.changes?.isRemoved(row) && matches(items.metadataOf(row))) rows.push(row);
      if (pace.due()) await pace.rest();
    }
    await draft.removeRows(rows);
    return { removed: rows.length };
  };
}

export function sizeOfItem({ id, vector, metadata }: NewItem): number {
  return id.length + vector.byteLength + metadata.length;
}

export function tooManyBytes(mostBytes: number): DppError {
  const detail = `The items of one write may take ${mostBytes / 2 ** 20} MiB as stored. Split it into smaller ones.`;
  return new DppError('too_large', detail);
}

function patched(
  item: NewItem,
  { quality = item.quality, metadata }: ItemPatch,
  limits: Limits,
  name: string,
): NewItem {
  if (metadata === undefined) return { ...item, quality };
  try {
    const merged = mergePatch(item.metadata ? JSON.parse(item.metadata) : undefined, JSON.parse(metadata));
    return { ...item, quality, metadata: checkMetadata(merged, limits) ?? '' };
  } catch (error) {
    throw error instanceof ItemFault ? error.about(`${name}, once patched,`, 'invalid_request') : error;
  }
}
