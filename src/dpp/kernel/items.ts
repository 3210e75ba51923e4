import { gather, type Points, widen, widenInto } from '../../linalg/distances.js';
import { listInPlace, singles } from '../../linalg/workspace.js';

/** Rows of float32 numbers, wherever they are kept. */
export interface Vectors {
  readonly count: number;
  readonly dimensions: number;
  /** Copies `rows` consecutive vectors, starting with `first`, to `out` at element `offset`. */
  read(first: number, rows: number, out: Float32Array, offset: number): void;
  /** The first rows, or all of them, where they lie in memory and can be read in place. */
  readonly resident?: Float32Array;
  /** Says that these rows are about to be read. The number that it returns means nothing. */
  prefetch?(rows: Int32Array): number;
}

/**
 * How a dataset differs from the items that its state was prepared for. Rows are only ever appended or marked as
 * removed, so a memo about a fixed range of rows, or of `removed`, holds for every later revision on the same base.
 */
export interface Changes {
  /** The state knows the rows below this. The others were added since. */
  baseCount: number;
  /** In the order of their removal. They can still be read, and must not be drawn. */
  removed: Int32Array;
  isRemoved(row: number): boolean;
  /** Begins the key of any memo that holds for this revision alone. Keys that begin with `@` are dropped on a change. */
  key: string;
}

/** What the samplers know of a dataset. An item is named by its row. */
export interface Items {
  /** Its `count` includes removed rows. */
  readonly vectors: Vectors;
  readonly changes?: Changes;
  /** Positive numbers, or null when every item's is 1. */
  readonly quality: Float64Array | null;
  idOf(row: number): string;
}

/** Copies the listed rows to the workspace. */
export function copyRows(vectors: Vectors, rows: Int32Array): Float32Array {
  const { dimensions } = vectors;
  const stored = singles(rows.length * dimensions);
  const longRun = rows.length > 16 && rows[rows.length - 1] - rows[0] === rows.length - 1;
  if (!longRun) vectors.prefetch?.(rows);
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    while (end < rows.length && rows[end] === rows[end - 1] + 1) end++;
    vectors.read(rows[start], end - start, stored, start * dimensions);
  }
  return stored;
}

/** The listed rows in the workspace, as `widen` leaves them. */
export function loadRows(vectors: Vectors, rows: Int32Array, centre: Float64Array | null, unit = false): Points {
  const { resident, dimensions } = vectors;
  const listed = resident && listInPlace(resident, rows, dimensions);
  if (!listed) return widen(copyRows(vectors, rows), rows.length, dimensions, centre, unit);
  const loaded = gather(resident, listed, dimensions, centre, unit);
  if (listed.missing.length === 0) return loaded;
  const stored = singles(dimensions);
  for (const place of listed.missing) {
    vectors.read(rows[place], 1, stored, 0);
    widenInto(loaded, place, stored, centre, unit);
  }
  return loaded;
}

/** Vectors laid out row after row. Views are made per read, so the buffer may exceed what one typed array spans. */
export function memoryVectors(buffer: ArrayBufferLike, count: number, dimensions: number): Vectors {
  const all = new Float32Array(buffer, 0, Math.min(count * dimensions, 2 ** 32 - 1));
  return {
    count,
    dimensions,
    resident: all,
    read(first: number, rows: number, out: Float32Array, offset: number): void {
      out.set(new Float32Array(buffer, first * dimensions * 4, rows * dimensions), offset);
    },
    // Touching one number of each cache line, across the rows, lets their misses overlap: it halves a short read.
    prefetch(rows: Int32Array): number {
      let touched = 0;
      for (let start = 0; start < rows.length; start += 16) {
        const end = Math.min(start + 16, rows.length);
        for (let j = 0; j < dimensions; j += 16)
          for (let i = start; i < end; i++) touched += all[rows[i] * dimensions + j];
      }
      return touched;
    },
  };
}
