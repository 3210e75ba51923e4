import { type Matrix, zeroMatrix } from '../../linalg/matrix.js';
import { addScaled, multiplyVector } from '../../linalg/products.js';
import { floats } from '../../linalg/workspace.js';
import { accumulate } from './arrays.js';
import { drawCumulative, type Random } from './random.js';

/** Draws an item in proportion to its squared norm on the k eigenvectors, and writes its entries in them to `out`. */
export type Propose = (out: Float64Array) => number;

/**
 * The projection DPP of k orthonormal vectors, by rejection (Barthelmé, Tremblay and Amblard 2023). A proposal is
 * accepted with the share of its squared norm that is orthogonal to the items so far: about k ln k proposals in all.
 * The draw is conditioned on some items, and returns only the others, if `given` holds an orthonormal basis of their entries.
 */
export function drawProjection(k: number, propose: Propose, random: Random, given?: Matrix): number[] {
  const chosen: number[] = [];
  const basis = zeroMatrix(k, k);
  if (given) basis.data.set(given.data);
  const held = given?.rows ?? 0;
  const entries = floats(k);
  const overlaps = floats(k);
  while (held + chosen.length < k) {
    const position = propose(entries);
    multiplyVector(basis, entries, overlaps);
    const norm = squaredNorm(entries);
    if (random() * norm >= norm - squaredNorm(overlaps)) continue;
    extend(basis.data, held + chosen.length, entries, overlaps);
    chosen.push(position);
  }
  return chosen;
}

// Plain loops: for a slate of usual size they finish sooner than a call into WebAssembly begins.
function squaredNorm(values: Float64Array): number {
  let total = 0;
  for (let j = 0; j < values.length; j++) total += values[j] * values[j];
  return total;
}

/** One step of Gram–Schmidt, which makes `entries` the next row of the basis. */
function extend(basis: Float64Array, rows: number, entries: Float64Array, overlaps: Float64Array): void {
  const k = entries.length;
  for (let i = 0; i < rows; i++) {
    const overlap = overlaps[i];
    if (k > 40) addScaled(entries, -overlap, basis.subarray(i * k, (i + 1) * k));
    else for (let j = 0; j < k; j++) entries[j] -= overlap * basis[i * k + j];
  }
  const scale = 1 / Math.sqrt(squaredNorm(entries));
  for (let j = 0; j < k; j++) basis[rows * k + j] = entries[j] * scale;
}

/** Eigenvectors written out in full, one after another, beside the running totals of their squares. */
export interface Eigenvectors {
  size: number;
  entries: Float64Array;
  totals: Float64Array;
}

export function tabulate(entries: Float64Array, size: number, totals: Float64Array): Eigenvectors {
  for (let i = 0; i < entries.length; i++) totals[i] = entries[i] * entries[i];
  for (let start = 0; start < entries.length; start += size) accumulate(totals, start, start + size);
  return { size, entries, totals };
}

export function proposeFrom(
  { size, entries, totals }: Eigenvectors,
  chosen: ArrayLike<number>,
  random: Random,
): Propose {
  return (out) => {
    const eigenvector = Math.floor(random() * chosen.length);
    const position = drawCumulative(totals, chosen[eigenvector] * size, size, random);
    for (let j = 0; j < chosen.length; j++) out[j] = entries[chosen[j] * size + position];
    return position;
  };
}
