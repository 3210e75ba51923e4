// The int8 copy of a dataset's vectors that queries scan in their place.
import { largeBuffer } from '../../linalg/large-buffer.js';
import { vectorFrom } from '../../linalg/matrix.js';
import { MOST_SKETCHED_DIMENSIONS, sketchBytes, sketchRows } from '../../linalg/sketch.js';
import { scratch, singles } from '../../linalg/workspace.js';
import type { Items, Vectors } from '../kernel/items.js';
import { kept } from '../numbers/shared.js';
import type { Budget } from '../work/budget.js';
import { scanCost, sketchCost } from '../work/cost.js';
import { chunkRows } from './scores.js';

export interface Sketch {
  centre: Float64Array;
  /** It covers the rows below this. */
  rows: number;
  bands: Int8Array;
}

/** Fewer numbers than this are scanned as they are, in about the time that it takes to fetch a memo. */
const LEAST_NUMBERS = 2 ** 18;
const CENTRE_ROWS = 31;

/** With few dimensions, a row's bounds take nearly as much room as the row. */
export function isSketchable(dimensions: number): boolean {
  return dimensions >= 16 && dimensions <= MOST_SKETCHED_DIMENSIONS;
}

/** Consecutive rows, in place if they can be, and otherwise in the workspace. */
export function readRun(vectors: Vectors, first: number, rows: number): Float32Array {
  const { resident, dimensions } = vectors;
  const end = (first + rows) * dimensions;
  if (resident && end <= resident.length) return resident.subarray(first * dimensions, end);
  const run = singles(rows * dimensions);
  vectors.read(first, rows, run, 0);
  return run;
}

/** Each dimension's median over a few of the first `rows` rows. Any centre is valid; a typical one tightens bounds. */
export function centreOf(vectors: Vectors, rows: number): Float64Array {
  const { dimensions } = vectors;
  const sample = new Float32Array(CENTRE_ROWS * dimensions);
  for (let i = 0; i < CENTRE_ROWS; i++) vectors.read(Math.floor((i * rows) / CENTRE_ROWS), 1, sample, i * dimensions);
  const column = new Float32Array(CENTRE_ROWS);
  return new Float64Array(dimensions).map((_, j) => {
    for (let i = 0; i < CENTRE_ROWS; i++) column[i] = sample[i * dimensions + j];
    return column.sort()[CENTRE_ROWS >> 1];
  });
}

function build(vectors: Vectors, rows: number, budget: Budget): Sketch {
  const { dimensions } = vectors;
  budget.spend(sketchCost(rows, dimensions), `Indexing ${rows} items for queries`);
  const centre = kept(centreOf(vectors, rows));
  const bands = new Int8Array(largeBuffer(sketchBytes(rows, dimensions)));
  const step = chunkRows(dimensions);
  for (let first = 0; first < rows; first += step) {
    budget.host.beforeWork(0);
    const count = Math.min(step, rows - first);
    scratch(() => {
      bands.set(sketchRows(readRun(vectors, first, count), count, vectorFrom(centre)), sketchBytes(first, dimensions));
    });
  }
  return { centre, rows, bands };
}

/**
 * The memo for a dataset's base rows, which serves every revision on that base. Null where it would not pay, where
 * the request cannot afford it, and where the vectors are on disk, since the cache then has no room for it either.
 */
export function sketchOf({ vectors, changes }: Items, budget: Budget): Sketch | null {
  const { resident, dimensions } = vectors;
  if (!resident || !isSketchable(dimensions)) return null;
  const rows = Math.min(changes?.baseCount ?? vectors.count, Math.floor(resident.length / dimensions));
  const seconds = sketchCost(rows, dimensions) + scanCost(rows, dimensions);
  if (rows * dimensions < LEAST_NUMBERS || sketchBytes(rows, dimensions) >= 2 ** 32) return null;
  return budget.affords(2 * seconds) ? budget.remember('query sketch', () => build(vectors, rows, budget)) : null;
}
