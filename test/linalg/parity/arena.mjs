import { instantiate } from '../../../dist/linalg/kernels.js';

const GAP = 256;
export const { kernels: wasm, memory } = instantiate();
memory.grow(256);

/** Seeded operands for one call, at uneven addresses and with a gap on either side. */
export class Arena {
  start = wasm.stackBase();
  top = this.start + GAP;
  gaps = [new Uint8Array(memory.buffer, this.start, GAP).fill(255)];
  /** Views whose contents after the call mean nothing. */
  ignored = [];

  constructor(seed) {
    this.state = (seed * 2_654_435_761) % 2_147_483_647;
  }

  random() {
    this.state = (this.state * 48_271) % 2_147_483_647;
    return this.state / 2_147_483_647;
  }

  below(limit) {
    return Math.floor(this.random() * limit);
  }

  pick(...values) {
    return values[this.below(values.length)];
  }

  /** Mostly small, and sometimes beyond a cache block or a slice. */
  size(least = 0) {
    return least + this.below(this.pick(4, 12, 40, 40, 40, 140, 300));
  }

  array(Type, length, entry = () => 2 * this.random() - 1) {
    const values = new Type(memory.buffer, this.top, length);
    for (let i = 0; i < length; i++) values[i] = entry(i);
    const end = this.top + values.byteLength;
    this.top = Math.ceil(end / 8) * 8 + GAP + 8 * this.below(8);
    this.gaps.push(new Uint8Array(memory.buffer, end, this.top - end).fill(255));
    return values;
  }

  floats(length, entry) {
    return this.array(Float64Array, length, entry).byteOffset;
  }

  output(length) {
    return this.floats(length, () => Number.NaN);
  }

  work(length) {
    const address = this.output(length);
    this.ignored.push(this.view(address, length));
    return address;
  }

  /** An operand that is sometimes absent. */
  optional(length) {
    return this.below(3) ? this.floats(length) : 0;
  }

  view(address, length) {
    return new Float64Array(memory.buffer, address, length);
  }

  /** Every operand and gap. */
  contents() {
    for (const view of this.ignored) view.fill(0);
    return this.view(this.start, (this.top - this.start) / 8).slice();
  }
}
