// How alike two items are: c(i, a) = max(0, S_ia / sqrt(S_ii·S_aa)), and 0 for a zero vector.
import { type Matrix, matrix, rowsOf } from '../../linalg/matrix.js';
import { scaleEntries } from '../../linalg/products.js';
import { floats, scratch } from '../../linalg/workspace.js';
import { largest } from '../numbers/arrays.js';
import type { Points, Similarity } from './similarity.js';

/** Some items, each with 1 / sqrt(S_ii). */
export interface Compared {
  points: Points;
  scales: Float64Array;
}

export function compared(similarity: Similarity, rows: Int32Array): Compared {
  const points = similarity.load(rows);
  const scales = similarity.diagonal(points);
  for (let i = 0; i < scales.length; i++) scales[i] = scales[i] > 0 ? 1 / Math.sqrt(scales[i]) : 0;
  return { points, scales };
}

/** Every c between two sets of items, before negative ones are raised to 0. */
export function correlations(similarity: Similarity, a: Compared, b: Compared): Matrix {
  const block = similarity.between(a.points, b.points);
  scaleEntries(block, a.scales, b.scales);
  return block;
}

/** How much dearer a comparison is for one item alone than in a block, since it waits for memory. */
export const ALONE = 8;

/** A stack of items that others are compared with. It lives as long as the `scratch` it was made in. */
export class Members {
  size = 0;
  private readonly all: Compared;

  constructor(
    private readonly similarity: Similarity,
    capacity: number,
  ) {
    const points = matrix(capacity, similarity.dimensions);
    this.all = {
      points: { rows: new Int32Array(capacity), points, norms: floats(capacity) },
      scales: floats(capacity),
    };
  }

  /** An item's c with each of these is multiplied by its strength, 1 by default. */
  push(rows: number[], strengths?: number[]): void {
    if (rows.length === 0) return;
    scratch(() => {
      const { points, scales } = compared(this.similarity, Int32Array.from(rows));
      const { all, size } = this;
      all.points.rows.set(rows, size);
      all.points.points.data.set(points.points.data, size * points.points.cols);
      all.points.norms.set(points.norms, size);
      for (let i = 0; i < rows.length; i++) all.scales[size + i] = scales[i] * (strengths?.[i] ?? 1);
    });
    this.size += rows.length;
  }

  /** The correlations of the members `from ≤ j < to`, a row each, with these items. */
  compare(items: Compared, from: number, to: number): Matrix {
    return correlations(this.similarity, this.between(from, to), items);
  }

  /** One item's largest correlation with the members `from ≤ j < to`. A single row is faster than a single column. */
  closestTo(item: Compared, from: number, to: number): number {
    return largest(correlations(this.similarity, item, this.between(from, to)).data);
  }

  private between(from: number, to: number): Compared {
    const { points, scales } = this.all;
    const some = {
      rows: points.rows.subarray(from, to),
      points: rowsOf(points.points, from, to),
      norms: points.norms.subarray(from, to),
    };
    return { points: some, scales: scales.subarray(from, to) };
  }
}
