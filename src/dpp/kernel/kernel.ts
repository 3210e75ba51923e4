import { solveLower } from '../../linalg/cholesky.js';
import { type Matrix, matrix, matrixFrom, transpose } from '../../linalg/matrix.js';
import { addScaled, gram, multiplyTransposed, scaleEntries } from '../../linalg/products.js';
import { floats, scratch } from '../../linalg/workspace.js';
import { largest, range } from '../numbers/arrays.js';
import { blockCost } from '../work/cost.js';
import type { Points, Similarity } from './similarity.js';

/** Items whose directions in feature space are shrunk: to nothing if they are included, to a cap if they are heavy. */
export interface Pivots {
  rows: Int32Array;
  /** The Cholesky factor of their similarities. */
  factor: Float64Array;
  /** The log of what each direction's mass is multiplied by. */
  logShrink: Float64Array;
}

/** A ground set with weights and a conditioning. An item is named by its position in the ground set. */
export interface KernelSpec {
  /** The dataset row at each position; null for all rows in order. Increasing, wherever `positionOf` is used. */
  rows: Int32Array | null;
  /** The log of each q², which can span more than float64 does; null when all are 0. */
  logWeights: Float64Array | null;
  /** Entries are divided by the exponential of this, which keeps them in range. */
  logScale: number;
  pivots: Pivots | null;
}

export function weightedSpec(rows: Int32Array | null, logWeights: Float64Array | null): KernelSpec {
  return { rows, logWeights, logScale: logWeights?.length ? largest(logWeights) : 0, pivots: null };
}

/** −1 for a row outside the ground set. */
export function positionOf({ rows }: Pick<KernelSpec, 'rows'>, row: number): number {
  if (!rows) return row;
  let low = 0;
  let high = rows.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  return rows[low] === row ? low : -1;
}

/** Some items of a kernel in the workspace. */
export interface Batch {
  points: Points;
  /** Each q, or 0 where the pivots span the item; null when all are 1. */
  scales: Float64Array | null;
  /** Coordinates on the pivots' directions: as they are in S, and weighted and shrunk as they are in L. */
  split: { along: Matrix; shrunk: Matrix; diagonal: Float64Array } | null;
}

/** Items in a block of a long pass: few enough for their vectors to stay in the processor's cache. */
const BLOCK = 128;
/** Only an item with nothing left, such as a zero vector, can have more; its weight must not turn that 0 into NaN. */
const MOST_LOG_WEIGHT = 600;

/** The dimensions of a kernel, from which the cost of working with it is predicted. */
export class KernelShape {
  /** The numbers that an item takes. */
  readonly width: number;

  constructor(
    readonly similarity: Similarity,
    readonly size: number,
    private readonly pivotCount = 0,
  ) {
    this.width = similarity.dimensions + 2 * pivotCount;
  }

  /** Predicted seconds to load items and compare each with some others. */
  cost(items: number, others: number): number {
    return blockCost(items, others + this.pivotCount, this.width);
  }
}

/** The matrix L, evaluated a block at a time. It lives as long as the `scratch` it was made in. */
export class Kernel extends KernelShape {
  private readonly pivots: { points: Points; factor: Matrix; logShrink: Float64Array } | null;

  constructor(
    similarity: Similarity,
    readonly spec: KernelSpec,
  ) {
    super(similarity, spec.rows?.length ?? similarity.items.vectors.count, spec.pivots?.rows.length);
    const { pivots } = spec;
    this.pivots = pivots && {
      points: similarity.load(pivots.rows),
      factor: matrixFrom(pivots.factor, pivots.rows.length, pivots.rows.length),
      logShrink: pivots.logShrink,
    };
  }

  rowAt(position: number): number {
    return this.spec.rows ? this.spec.rows[position] : position;
  }

  rowsAt(positions: Int32Array): Int32Array {
    const { rows } = this.spec;
    if (!rows) return positions;
    const found = new Int32Array(positions.length);
    for (let i = 0; i < found.length; i++) found[i] = rows[positions[i]];
    return found;
  }

  logWeightAt(position: number): number {
    const { logWeights, logScale } = this.spec;
    return (logWeights ? logWeights[position] : 0) - logScale;
  }

  load(positions: Int32Array): Batch {
    const points = this.similarity.load(this.rowsAt(positions));
    if (!this.spec.logWeights && this.spec.logScale === 0 && !this.pivots) return { points, scales: null, split: null };
    const scales = floats(positions.length);
    for (let i = 0; i < scales.length; i++)
      scales[i] = Math.exp(Math.min(this.logWeightAt(positions[i]), MOST_LOG_WEIGHT) / 2);
    return { points, scales, split: this.split(positions, points, scales) };
  }

  /** Visits the positions `from ≤ i < to` in blocks, freeing the workspace after each. */
  forBlocks(from: number, to: number, visit: (batch: Batch, start: number) => void): void {
    for (let start = from; start < to; start += BLOCK) {
      scratch(() => visit(this.load(range(start, Math.min(start + BLOCK, to))), start));
    }
  }

  between(a: Batch, b: Batch): Matrix {
    const block = this.similarity.between(a.points, b.points);
    if (a.split && b.split) addProduct(block, -1, a.split.along, b.split.along);
    if (a.scales || b.scales) scaleEntries(block, a.scales, b.scales);
    if (a.split && b.split) addProduct(block, 1, a.split.shrunk, b.split.shrunk);
    return block;
  }

  /** The kernel of these items among themselves. */
  among(positions: Int32Array): Matrix {
    const batch = this.load(positions);
    return this.between(batch, batch);
  }

  diagonal({ points, scales, split }: Batch): Float64Array {
    if (split) return split.diagonal;
    const values = this.similarity.diagonal(points);
    if (scales) for (let i = 0; i < values.length; i++) values[i] *= scales[i] * scales[i];
    return values;
  }

  /** Every L_ii. Vectors are read only where they matter. */
  diagonals(): Float64Array {
    const values = new Float64Array(this.size);
    const constant = this.similarity.constantDiagonal;
    if (constant === null || this.pivots) {
      this.forBlocks(0, this.size, (batch, start) => values.set(this.diagonal(batch), start));
    } else if (this.spec.logWeights) {
      for (let i = 0; i < values.length; i++) values[i] = constant * Math.exp(this.logWeightAt(i));
    } else {
      values.fill(constant * Math.exp(-this.spec.logScale));
    }
    return values;
  }

  /** The pivots' orthonormal directions as columns, for a similarity that has features. */
  pivotDirections(): Matrix {
    if (!this.pivots) return matrix(this.similarity.dimensions, 0);
    const directions = transpose(this.pivots.points.points);
    solveLower(this.pivots.factor, directions);
    return directions;
  }

  /** Rows whose Gram matrix is L, for a similarity that has features. It takes over the batch's points. */
  features({ points: { points }, scales, split }: Batch): Matrix {
    if (scales) scaleEntries(points, scales, null);
    if (split) {
      const directions = this.pivotDirections();
      scaleEntries(split.along, scales, null);
      addProduct(points, -1, split.along, directions);
      addProduct(points, 1, split.shrunk, directions);
    }
    return points;
  }

  /** Takes the pivots' directions out of the items, and zeroes the scale of any item that has nothing left. */
  private split(positions: Int32Array, points: Points, scales: Float64Array): Batch['split'] {
    if (!this.pivots) return null;
    const { factor, logShrink } = this.pivots;
    const along = this.similarity.between(points, this.pivots.points);
    solveLower(factor, along);
    const shrunk = matrix(along.rows, along.cols);
    const diagonal = this.similarity.diagonal(points);
    for (let i = 0, at = 0; i < along.rows; i++) {
      const floor = diagonal[i] * this.similarity.resolution;
      const logWeight = this.logWeightAt(positions[i]);
      let left = diagonal[i];
      let mass = 0;
      for (let j = 0; j < along.cols; j++, at++) {
        // What follows the floor is rounding error, which a large weight would turn into a direction of its own.
        const coordinate = left > floor ? along.data[at] : 0;
        along.data[at] = coordinate;
        shrunk.data[at] = coordinate && coordinate * Math.exp((logWeight + logShrink[j]) / 2);
        left -= coordinate * coordinate;
        mass += shrunk.data[at] ** 2;
      }
      if (left <= floor || along.cols >= this.similarity.mostRank) scales[i] = 0;
      diagonal[i] = mass + left * scales[i] * scales[i];
    }
    return { along, shrunk, diagonal };
  }
}

/** `target += sign · a·bᵀ` */
export function addProduct(target: Matrix, sign: number, a: Matrix, b: Matrix): void {
  scratch(() => addScaled(target.data, sign, (a === b ? gram(a) : multiplyTransposed(a, b)).data));
}
