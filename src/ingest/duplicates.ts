import { Column } from '../store/items/column.js';

/** Enough to notice a habit of the file, and few enough that sorting them is a small part of a large upload. */
const MOST_COMPARED = 2 ** 18;
const SHARE_WORTH_A_WARNING = 0.01;

/** Notices equal vectors by their projection on one fixed direction. */
export class Fingerprints {
  private readonly direction: Float64Array;
  private readonly seen = new Column(Float64Array);

  constructor(dimensions: number) {
    this.direction = Float64Array.from({ length: dimensions }, (_, i) => 2 + Math.sin((i + 1) ** 2));
  }

  /** Finite if and only if the whole row is, so the one pass also validates. Four sums keep the adder busy. */
  of(values: Float32Array, start: number): number {
    const { direction } = this;
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    let i = 0;
    for (; i + 3 < direction.length; i += 4) {
      a += values[start + i] * direction[i];
      b += values[start + i + 1] * direction[i + 1];
      c += values[start + i + 2] * direction[i + 2];
      d += values[start + i + 3] * direction[i + 3];
    }
    for (; i < direction.length; i++) a += values[start + i] * direction[i];
    return a + b + c + d;
  }

  remember(fingerprint: number): void {
    if (this.seen.length < MOST_COMPARED) this.seen.push(fingerprint);
  }

  warning(count: number): string | undefined {
    const sorted = this.seen.values.subarray(0, this.seen.length).sort();
    let repeats = 0;
    for (let i = 1; i < sorted.length; i++) if (sorted[i] === sorted[i - 1]) repeats++;
    if (repeats === 0 || repeats < SHARE_WORTH_A_WARNING * sorted.length) return undefined;
    return (
      `${repeats} of the ${sorted.length < count ? 'first ' : ''}${sorted.length} items have a duplicate of an ` +
      "earlier item's vector. Duplicates never share a slate unless `ridge` is set."
    );
  }
}
