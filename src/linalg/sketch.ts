// Rows rounded to int8, whose products with a query bound its scores. assembly/sketch.ts describes the layout.
import type { Address } from './kernels.js';
import { addressOf, allocate, bytes, floats, kernels, reach } from './workspace.js';

/** A sketch is cut only between bands of so many rows. */
export const BAND = 64;
/** Beyond this, a product of codes could overflow int32. */
export const MOST_SKETCHED_DIMENSIONS = 65_536;
/** Queries that share the loads of a sketch. */
const TOGETHER = 4;

const quadsOf = (d: number): number => Math.ceil(d / 4);

/** The size of a sketch of so many rows, and so the place of a band's first row in a longer one. */
export function sketchBytes(rows: number, d: number): number {
  return Math.ceil(rows / BAND) * BAND * 4 * (quadsOf(d) + 4);
}

/** Sketches float32 rows about the centre, into the workspace. */
export function sketchRows(source: Float32Array, rows: number, centre: Float64Array): Int8Array {
  const d = centre.length;
  const sketch = bytes(sketchBytes(rows, d)).fill(0);
  kernels().sketchRows(reach(source, rows * d), rows, d, addressOf(centre, d), sketch.byteOffset, allocate(d + 1, 8));
  return sketch;
}

/**
 * How one query turns a row's figures into an interval, middle ± width:
 *
 *     middle = unit·step·<codes, query's codes> + offset
 *     width  = byError·error + byLength·length + margin
 *
 * If `normalized`, both are then divided by the row's norm, and the width gains `slack`. Otherwise, if `bySquare` is
 * not 0, the middle loses bySquare·length² and the width gains slack·length².
 */
export interface Probe {
  unit: number;
  offset: number;
  bySquare: number;
  byError: number;
  byLength: number;
  margin: number;
  slack: number;
  normalized: boolean;
}

/** Takes the rows that may reach its threshold. */
export interface Sieve {
  readonly threshold: number;
  /** `found` holds `count` triples: a row counted from `first`, its lower and its upper bound. NaN bounds nothing. */
  take(found: Float64Array, count: number, first: number): void;
}

/** Some queries, to be run over sketches of up to `mostRows` rows. It lives as long as the `scratch` it was made in. */
export class Sifter {
  private readonly quads: number;
  private readonly codes: Int8Array;
  private readonly terms: Float64Array;
  private readonly found: Float64Array;
  private readonly products: Address;
  private readonly sieves: Sieve[] = [];

  constructor(
    mostQueries: number,
    private readonly d: number,
    private readonly mostRows: number,
  ) {
    this.quads = quadsOf(d);
    this.codes = bytes(mostQueries * 4 * this.quads).fill(0);
    this.terms = floats(8 * mostQueries);
    this.found = floats(3 * mostRows);
    this.products = allocate(TOGETHER * (mostRows + BAND), 4);
  }

  /** `codes` are the query's d integers, from −127 to 127. */
  add(codes: ArrayLike<number>, probe: Probe, sieve: Sieve): void {
    const { unit, offset, bySquare, byError, byLength, margin, slack, normalized } = probe;
    const q = this.sieves.length;
    this.codes.set(codes, 4 * this.quads * q);
    this.terms.set([unit, offset, bySquare, byError, byLength, margin, slack, Number(normalized)], 8 * q);
    this.sieves.push(sieve);
  }

  /** Runs every query over a sketch of `rows` rows, which the sieves number from `first`. */
  sift(sketch: Int8Array, rows: number, first: number): void {
    if (rows > this.mostRows) throw new RangeError(`A sketch of ${rows} rows is longer than ${this.mostRows}.`);
    const { quads, products, found, sieves } = this;
    const routines = kernels();
    const bands = reach(sketch, sketchBytes(rows, this.d));
    const bandCount = Math.ceil(rows / BAND);
    for (let from = 0; from < sieves.length; from += TOGETHER) {
      const count = Math.min(TOGETHER, sieves.length - from);
      routines.multiplyCodes(bands, bandCount, quads, this.codes.byteOffset + 4 * quads * from, count, products);
      for (let q = 0; q < count; q++) {
        const sieve = sieves[from + q];
        const own = products + 4 * BAND * bandCount * q;
        const terms = this.terms.byteOffset + 64 * (from + q);
        sieve.take(found, routines.sift(bands, rows, quads, own, terms, sieve.threshold, found.byteOffset), first);
      }
    }
  }
}
