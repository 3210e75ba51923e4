import { matrix, rowOf, rowsOf } from '../../linalg/matrix.js';
import { addScaled, dot, multiplyVector } from '../../linalg/products.js';
import { floats } from '../../linalg/workspace.js';
import { accumulate } from '../arrays.js';
import { drawCumulative, type Random } from '../random.js';

/** Draws an item in proportion to its square in one of the k eigenvectors, and writes its entries in all k to `out`. */
export type Propose = (eigenvector: number, out: Float64Array) => number;

/**
 * The projection DPP of k orthonormal vectors, by rejection (Barthelmé, Tremblay and Amblard 2023). A proposal is
 * accepted with the share of its squared norm that is orthogonal to the items so far: about k ln k proposals in all.
 */
export function drawProjection(k: number, propose: Propose, random: Random): number[] {
  const chosen: number[] = [];
  const basis = matrix(k, k);
  const overlaps = floats(k);
  for (let found = 0; found < k; found++) {
    const spanned = rowsOf(basis, 0, found);
    const along = overlaps.subarray(0, found);
    const entries = rowOf(basis, found);
    let norm: number;
    let position: number;
    do {
      position = propose(Math.floor(random() * k), entries);
      norm = dot(entries, entries);
      multiplyVector(spanned, entries, along);
    } while (random() * norm >= norm - dot(along, along));
    chosen.push(position);

    for (let j = 0; j < found; j++) addScaled(entries, -along[j], rowOf(basis, j));
    const scale = 1 / Math.sqrt(dot(entries, entries));
    for (let j = 0; j < k; j++) entries[j] *= scale;
  }
  return chosen;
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
  return (eigenvector, out) => {
    const position = drawCumulative(totals, chosen[eigenvector] * size, size, random);
    for (let j = 0; j < chosen.length; j++) out[j] = entries[chosen[j] * size + position];
    return position;
  };
}
