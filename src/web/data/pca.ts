import { seeded } from './random.js';
import { dot } from './vectors.js';

/** The package's script for browsers sets this global. */
declare const mlMatrix: typeof import('ml-matrix');

const WIDTH = 4;
const ITERATIONS = 6;

export type Point = [x: number, y: number];

export interface Plane {
  project(vector: number[]): Point;
  /** The share of the variance that the plane keeps. */
  kept: number;
}

/** The plane of the first two principal components, by subspace iteration: a full SVD takes seconds at 784 dimensions. */
export function principalPlane(vectors: number[][]): Plane {
  if (vectors.length === 0) return { project: () => [0, 0], kept: 1 };
  const { Matrix, QR, SVD } = mlMatrix;
  const rows = new Matrix(vectors);
  const mean = rows.mean('column');
  const columns = rows.subRowVector(mean).transpose();

  let basis = Matrix.rand(rows.columns, Math.min(WIDTH, rows.rows, rows.columns), { random: seeded(1) });
  for (let step = 0; step < ITERATIONS; step++) basis = new QR(columns.mmul(rows.mmul(basis))).orthogonalMatrix;
  const { rightSingularVectors, diagonal } = new SVD(rows.mmul(basis));
  const axes = basis.mmul(rightSingularVectors).transpose().to2DArray();
  const [first, second = 0] = diagonal;
  const total = rows.norm('frobenius') ** 2;
  const along = (axis: number[], vector: number[]): number => dot(axis, vector) - dot(axis, mean);
  // What is left of points on a line is rounding error, whose direction means nothing.
  const flat = second <= 1e-10 * first;
  return {
    project: (vector) => [along(axes[0], vector), flat ? 0 : along(axes[1], vector)],
    kept: total > 0 ? (first ** 2 + second ** 2) / total : 1,
  };
}
