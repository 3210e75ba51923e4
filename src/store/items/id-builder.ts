import { DppError } from '../../errors.js';
import { Column } from './column.js';
import { findSlot, hashId, type IdIndex } from './id-hash.js';

/** Buffer's string methods take 31-bit offsets. */
const LARGEST_TEXT = 2 ** 31 - 1;

/** Collects distinct ids, row by row, in the arrays that the file stores. */
export class IdBuilder {
  private readonly offsets = new Column(Uint32Array);
  private readonly hashes = new Column(Uint32Array);
  private readonly index: IdIndex = {
    text: Buffer.allocUnsafe(2 ** 16),
    offsets: this.offsets.values,
    slots: new Uint32Array(16),
  };
  private textBytes = 0;

  constructor() {
    this.offsets.push(0);
  }

  /** Gives `id` the next row and returns −1, or returns the earlier row that has it. */
  add(id: string): number {
    const { index } = this;
    const hash = hashId(id);
    const slot = findSlot(index, id, hash);
    if (index.slots[slot] !== 0) return index.slots[slot] - 1;

    this.reserve(this.textBytes + 3 * id.length);
    this.textBytes += index.text.write(id, this.textBytes);
    this.offsets.push(this.textBytes);
    index.offsets = this.offsets.values;
    this.hashes.push(hash);
    index.slots[slot] = this.hashes.length;
    if (this.hashes.length > 0.625 * index.slots.length) this.doubleSlots();
    return -1;
  }

  sections(): Record<keyof IdIndex, ArrayBufferView> {
    return { text: this.index.text.subarray(0, this.textBytes), offsets: this.offsets.view(), slots: this.index.slots };
  }

  private reserve(bytes: number): void {
    if (bytes <= this.index.text.length) return;
    if (bytes > LARGEST_TEXT) throw new DppError('too_large', 'The ids take more than 2 GiB in all. Use shorter ids.');
    const larger = Buffer.allocUnsafe(Math.min(2 * bytes, LARGEST_TEXT));
    this.index.text.copy(larger, 0, 0, this.textBytes);
    this.index.text = larger;
  }

  private doubleSlots(): void {
    const slots = new Uint32Array(2 * this.index.slots.length);
    const mask = slots.length - 1;
    for (let row = 0; row < this.hashes.length; row++) {
      let slot = this.hashes.values[row] & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = row + 1;
    }
    this.index.slots = slots;
  }
}
