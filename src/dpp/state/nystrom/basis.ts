import { cholesky, solveLower, solveLowerTransposed } from '../../../linalg/cholesky.js';
import { type Matrix, matrix, matrixFrom, transpose, vectorFrom } from '../../../linalg/matrix.js';
import { gram, multiplyTransposed, scaleEntries } from '../../../linalg/products.js';
import type { Batch, Kernel, KernelShape } from '../../kernel/kernel.js';
import { decompose } from '../../numbers/decompose.js';
import { kept } from '../../numbers/shared.js';
import { loopCost, productCost } from '../../work/cost.js';

/** Orthonormal directions u_j in the span of some landmarks. */
export interface Directions {
  /** Positions in the kernel. */
  landmarks: Int32Array;
  directions: number;
  /** One row a direction: `<u_j, φ>` is its product with the kernel between φ and the landmarks. */
  projection: Float64Array;
}

export interface Basis extends Directions {
  /** Consecutive directions whose energies are recorded as one sum. */
  bandEnds: number[];
}

/** Landmarks in the workspace, what scales each to unit length, and the Cholesky factor of their correlations. */
export interface Whitening {
  batch: Batch;
  scales: Float64Array;
  factor: Matrix;
}

export function whiteningOf(kernel: Kernel, landmarks: Int32Array): Whitening {
  const batch = kernel.load(landmarks);
  const scales = vectorFrom(kernel.diagonal(batch).map((value) => 1 / Math.sqrt(value)));
  return { batch, scales, factor: factorize(kernel, batch, scales) };
}

/**
 * Whitens the landmarks, then turns the result towards the principal directions of `pool`, a weighted sample of the
 * kernel's items. Also returns the pool's coordinates and diagonal, which it had to compute.
 */
export function fitBasis(
  kernel: Kernel,
  landmarks: Int32Array,
  pool: Kernel,
  mostDirections: number,
): { basis: Basis; coordinates: Matrix; diagonal: Float64Array } {
  const { batch, scales, factor } = whiteningOf(kernel, landmarks);
  const whitened = matrix(pool.size, landmarks.length);
  const diagonal = new Float64Array(pool.size);
  pool.forBlocks(0, pool.size, (block, start) => {
    whitened.data.set(kernel.between(block, batch).data, start * landmarks.length);
    diagonal.set(pool.diagonal(block), start);
  });
  scaleEntries(whitened, null, scales);
  solveLower(factor, whitened);

  const { values, vectors } = decompose(gram(transpose(whitened)), mostDirections);
  const coordinates = multiplyTransposed(whitened, vectors);
  solveLowerTransposed(factor, vectors);
  scaleEntries(vectors, null, scales);
  return {
    basis: { landmarks, directions: vectors.rows, bandEnds: bandEndsOf(values), projection: kept(vectors.data) },
    coordinates,
    diagonal,
  };
}

/** 16 single directions, then bands that grow by a quarter. A band also ends where a steep spectrum falls by half. */
function bandEndsOf(values: Float64Array): number[] {
  const ends: number[] = [];
  for (let start = 0, end = 1; start < values.length; end++) {
    const falls = values[end] < values[start] / 2 && values[start] > 1e-9 * values[0];
    if (end > 16 && end < Math.min(values.length, start * 1.25) && !falls) continue;
    ends.push(end);
    start = end;
  }
  return ends;
}

/**
 * The Cholesky factor of the landmarks' correlations plus a jitter. Jitter amounts to giving each landmark a small
 * component that no item has, so the directions stay orthonormal as long as it exceeds the rounding error.
 */
function factorize(kernel: Kernel, landmarks: Batch, scales: Float64Array): Matrix {
  for (let jitter = kernel.similarity.margin; jitter < 1e3; jitter *= 100) {
    const factor = kernel.between(landmarks, landmarks);
    scaleEntries(factor, scales, scales);
    for (let j = 0; j < factor.rows; j++) factor.data[j * factor.cols + j] += jitter;
    if (cholesky(factor) < 0) return factor;
  }
  throw new Error('The kernel of the landmarks is not finite.');
}

/** Loads a basis into the workspace, and returns the function that gives items' coordinates on it, a row each. */
export function projector(kernel: Kernel, { landmarks, directions, projection }: Directions): (batch: Batch) => Matrix {
  const loaded = kernel.load(landmarks);
  const rows = matrixFrom(projection, directions, landmarks.length);
  return (batch) => multiplyTransposed(kernel.between(batch, loaded), rows);
}

/** Predicted seconds to project items on so many landmarks. */
export function passCost(kernel: KernelShape, items: number, landmarks: number, directions: number): number {
  return kernel.cost(items, landmarks) + productCost(items, landmarks, directions) + loopCost(items * directions);
}
