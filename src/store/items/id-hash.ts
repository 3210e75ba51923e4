/** Ids in the arrays that the file stores. A slot holds a row plus one, or 0; collisions probe linearly. */
export interface IdIndex {
  text: Buffer;
  offsets: Uint32Array;
  /** A power of two long, and never full. */
  slots: Uint32Array;
}

/** FNV-1a over UTF-16 code units, then mixed so that the low bits serve. Part of the file format. */
export function hashId(id: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < id.length; i++) hash = Math.imul(hash ^ id.charCodeAt(i), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return (hash ^ (hash >>> 13)) >>> 0;
}

export function idAt({ text, offsets }: IdIndex, row: number): string {
  return text.toString('utf8', offsets[row], offsets[row + 1]);
}

/** The slot that holds `id`, or the empty one where it belongs. */
export function findSlot(index: IdIndex, id: string, hash: number): number {
  const { slots } = index;
  const mask = slots.length - 1;
  let slot = hash & mask;
  while (slots[slot] !== 0 && !hasId(index, slots[slot] - 1, id)) slot = (slot + 1) & mask;
  return slot;
}

/** The row of `id` among items numbered from 0, or −1. */
export function numberedRow(id: string, count: number): number {
  const row = Number(id);
  return Number.isInteger(row) && row >= 0 && row < count && String(row) === id ? row : -1;
}

/** ASCII is compared in place, without making a string. */
function hasId(index: IdIndex, row: number, id: string): boolean {
  const start = index.offsets[row];
  const length = index.offsets[row + 1] - start;
  if (length < id.length) return false;
  for (let i = 0; i < id.length; i++) {
    const code = id.charCodeAt(i);
    if (code > 0x7f) return idAt(index, row) === id;
    if (code !== index.text[start + i]) return false;
  }
  return length === id.length;
}
