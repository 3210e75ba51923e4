// Exact scores. Every path computes them by one kernel, so they never depend on how a row was found.
import { vectorFrom } from '../../linalg/matrix.js';
import { dot } from '../../linalg/products.js';
import { type ScoreMetric, scoreListed, scoreRun, type Target } from '../../linalg/scores.js';
import { listInPlace, scratch } from '../../linalg/workspace.js';
import { copyRows, type Vectors } from '../kernel/items.js';

/** Rows that are read at once: 1 MB at most, and whole bands of a sketch. */
export function chunkRows(dimensions: number): number {
  return 64 * Math.max(1, Math.min(32, Math.floor(4096 / dimensions)));
}

export function largestMagnitude(values: Float64Array): number {
  let most = 0;
  for (let j = 0; j < values.length; j++) most = Math.max(most, Math.abs(values[j]));
  return most;
}

export function targetOf(query: Float64Array, metric: ScoreMetric): Target {
  const vector = vectorFrom(query);
  if (metric === 'cosine') {
    // A power of two keeps the squares in range, and changes no digit.
    const most = largestMagnitude(vector);
    const factor = most < 1e-90 ? 2 ** 700 : most > 1e90 ? 2 ** -700 : 1;
    for (let j = 0; j < vector.length; j++) vector[j] *= factor;
  }
  return { vector, length: Math.sqrt(dot(vector, vector)), metric };
}

function scoreChunk(vectors: Vectors, rows: Int32Array, target: Target): Float64Array {
  const { resident, dimensions } = vectors;
  const copied = (some: Int32Array): Float64Array => scoreRun(copyRows(vectors, some), some.length, target);
  const listed = resident && listInPlace(resident, rows, dimensions);
  if (!listed) return copied(rows);
  const scores = scoreListed(resident, listed, target);
  if (listed.missing.length === 0) return scores;
  const others = copied(Int32Array.from(listed.missing, (place) => rows[place]));
  for (const [i, place] of listed.missing.entries()) scores[place] = others[i];
  return scores;
}

export function exactScores(vectors: Vectors, rows: Int32Array, target: Target): Float64Array {
  const scores = new Float64Array(rows.length);
  const step = chunkRows(vectors.dimensions);
  for (let from = 0; from < rows.length; from += step) {
    scratch(() => scores.set(scoreChunk(vectors, rows.subarray(from, from + step), target), from));
  }
  return scores;
}
