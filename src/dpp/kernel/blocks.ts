// Memos about a list that only grows, such as a dataset's added or removed rows, are kept for aligned blocks of it.
// They outlive a revision, so a change costs only the work on the last few entries.
import type { Changes } from './items.js';

/** The entries `from ≤ i < to`. A memo about them has a key that begins with `key`. */
export interface Block {
  from: number;
  to: number;
  key: string;
}

const SMALLEST = 16;
const GROWTH = 4;

/** Covers `length` entries by blocks of falling size, and then by a remainder that holds for this revision alone. */
export function alignedBlocks(length: number, changes: Changes): Block[] {
  const blocks: Block[] = [];
  let size = SMALLEST;
  while (size * GROWTH <= length) size *= GROWTH;
  let from = 0;
  for (; size >= SMALLEST; size /= GROWTH) {
    for (; from + size <= length; from += size) blocks.push(blockAt(from, size));
  }
  if (from < length) blocks.push({ from, to: length, key: `${changes.key} last ` });
  return blocks;
}

export function blockAt(from: number, size: number): Block {
  return { from, to: from + size, key: `${from}+${size} ` };
}

/** Whether so many entries are covered with no remainder. */
export function isAligned(length: number): boolean {
  return length % SMALLEST === 0;
}
