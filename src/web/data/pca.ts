import { seeded } from './random.js';
import { addScaled, dot, minus, unit } from './vectors.js';

const ITERATIONS = 30;

export type Point = [x: number, y: number];

export interface Plane {
  project(vector: number[]): Point;
  /** The share of the variance that the plane keeps. */
  kept: number;
}

/** The plane of the first two principal components, by power iteration. */
export function principalPlane(vectors: number[][]): Plane {
  const mean = vectors[0].map(() => 0);
  for (const vector of vectors) addScaled(mean, 1 / vectors.length, vector);
  const rows = vectors.map((vector) => minus(vector, mean));
  const variance = (): number => rows.reduce((sum, row) => sum + dot(row, row), 0);

  const total = variance();
  const across = removeLeadingAxis(rows, 1);
  // What is left of points on a line is rounding error, whose direction means nothing.
  const up = variance() > 1e-20 * total ? removeLeadingAxis(rows, 2) : mean.map(() => 0);
  return {
    project(vector) {
      const centred = minus(vector, mean);
      return [dot(centred, across), dot(centred, up)];
    },
    kept: total > 0 ? 1 - variance() / total : 1,
  };
}

/** Finds the direction of most variance, and takes it out of `rows`. */
function removeLeadingAxis(rows: number[][], seed: number): number[] {
  const random = seeded(seed);
  let axis = rows[0].map(() => random() - 0.5);
  for (let step = 0; step < ITERATIONS; step++) {
    const next = axis.map(() => 0);
    for (const row of rows) addScaled(next, dot(row, axis), row);
    axis = unit(next);
  }
  for (const row of rows) addScaled(row, -dot(row, axis), axis);
  return axis;
}
