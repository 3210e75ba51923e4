import type { ItemsRef } from '../../store/items/load.js';
import { openRef } from '../../store/tail/view.js';
import { storedItem } from '../stored-items.js';

const PIECE_LENGTH = 2 ** 20;

interface Lines {
  bytes: Uint8Array;
  /** The row to go on from. */
  next: number;
  transfer: ArrayBuffer[];
}

/** About a megabyte of NDJSON, for the present items from one row on. It runs in a worker. */
export function exportLines({ ref, from }: { ref: ItemsRef; from: number }): Lines {
  const items = openRef(ref);
  let text = '';
  let next = from;
  for (; next < items.vectors.count && text.length < PIECE_LENGTH; next++) {
    if (!items.changes?.isRemoved(next)) text += `${JSON.stringify(storedItem(items, next))}\n`;
  }
  const bytes = new TextEncoder().encode(text);
  return { bytes, next, transfer: [bytes.buffer as ArrayBuffer] };
}
