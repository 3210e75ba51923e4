import { Column } from '../../store/items/column.js';

/** Enough to notice that duplicates are common, and few enough that sorting them is a small part of a large upload. */
const MOST_COMPARED = 2 ** 18;
/** So many are also compared as the file has them, before they are rounded to float32. */
const MOST_COMPARED_EXACTLY = 2 ** 12;
const SHARE_WORTH_A_WARNING = 0.01;

/** Notices equal vectors by their projection on one fixed direction. */
export class Fingerprints {
  private readonly direction: Float64Array;
  private readonly seen = new Column(Float64Array);
  private readonly seenExactly = new Column(Float64Array);

  constructor(dimensions: number) {
    this.direction = Float64Array.from({ length: dimensions }, (_, i) => 2 + Math.sin((i + 1) ** 2));
  }

  /** Finite if and only if the whole row is, so the one pass also validates. Four independent sums pipeline better than one. */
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

  /** `exact` holds the vector at `start`, as it was before rounding. */
  remember(fingerprint: number, exact: ArrayLike<number>, start: number): void {
    if (this.seen.length >= MOST_COMPARED) return;
    this.seen.push(fingerprint);
    if (this.seen.length > MOST_COMPARED_EXACTLY) return;
    let sum = fingerprint;
    if (!(exact instanceof Float32Array)) {
      sum = 0;
      for (let i = 0; i < this.direction.length; i++) sum += exact[start + i] * this.direction[i];
    }
    this.seenExactly.push(sum);
  }

  warnings(count: number): string[] {
    const among = (size: number): string => `of the ${size < count ? 'first ' : ''}${size} items`;
    const matters = (repeats: number, size: number): boolean => repeats > 0 && repeats >= SHARE_WORTH_A_WARNING * size;
    const first = this.seenExactly.length;
    const merged = countRepeats(this.seen, first) - countRepeats(this.seenExactly, first);
    if (matters(merged, first)) {
      return [
        `${merged} ${among(first)} differ in the file, but float32, which keeps about 7 digits, rounded them together ` +
          'with an earlier item. Subtract an offset, such as the first timestamp or the mean, and upload again.',
      ];
    }
    const repeats = countRepeats(this.seen, this.seen.length);
    if (!matters(repeats, this.seen.length)) return [];
    return [
      `${repeats} ${among(this.seen.length)} have a duplicate of an earlier item's vector. A DPP never draws ` +
        'duplicates together, but they can share a slate with `ridge`, `diversity: 0` or `fill`.',
    ];
  }
}

function countRepeats({ values }: { values: Float64Array }, length: number): number {
  const sorted = values.slice(0, length).sort();
  let repeats = 0;
  for (let i = 1; i < length; i++) if (sorted[i] === sorted[i - 1]) repeats++;
  return repeats;
}
