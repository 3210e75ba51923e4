import { DppError } from '../../errors.js';
import { gaussian } from '../../linalg/distances.js';
import { type Matrix, matrix, vectorFrom } from '../../linalg/matrix.js';
import { gram, multiplyTransposed } from '../../linalg/products.js';
import { floats } from '../../linalg/workspace.js';
import { type KernelDescription, usesUnitLength } from '../options.js';
import { type Items, loadRows } from './items.js';

export interface SimilaritySpec extends KernelDescription {
  /** Subtracted from rbf vectors, so that their norms are small beside their distances. */
  centre: Float64Array | null;
}

/** Some items' vectors in the workspace. */
export interface Points {
  rows: Int32Array;
  points: Matrix;
  norms: Float64Array;
}

/** The matrix S of a dataset, evaluated a block at a time. It lives as long as the `scratch` it was made in. */
export class Similarity {
  /** An item with less than this share of its own similarity left is spanned by the others. */
  readonly resolution: number;
  /** The share of an item's own similarity that covers the rounding error of its Nyström coordinates. */
  readonly margin: number;
  /** Every S_ii, where they are known to be equal. */
  readonly constantDiagonal: number | null;
  /** S is the Gram matrix of the loaded points. */
  readonly hasFeatures: boolean;
  /** So many independent items span all others, whatever rounding seems to leave of them. */
  readonly mostRank: number;
  private readonly unitLength: boolean;
  private readonly centre: Float64Array | null;

  constructor(
    readonly items: Items,
    readonly spec: SimilaritySpec,
  ) {
    // The entries of a precomputed kernel were rounded to float32; the others are computed in float64.
    this.resolution = spec.type === 'precomputed' ? 1e-5 : 1e-12;
    this.margin = spec.type === 'precomputed' ? 1e-5 : 1e-10;
    this.unitLength = usesUnitLength({ kernel: spec.type, normalize: spec.normalize });
    this.constantDiagonal = this.unitLength || spec.type === 'rbf' ? 1 + spec.ridge : null;
    this.hasFeatures = (spec.type === 'linear' || spec.type === 'cosine') && spec.ridge === 0;
    this.mostRank = this.hasFeatures ? items.vectors.dimensions : Infinity;
    this.centre = spec.centre && vectorFrom(spec.centre);
  }

  get dimensions(): number {
    return this.items.vectors.dimensions;
  }

  load(rows: Int32Array): Points {
    const { points, norms } = loadRows(this.items.vectors, rows, this.centre, this.unitLength);
    if (this.unitLength) for (let i = 0; i < rows.length; i++) if (norms[i] === 0) throw this.noDirection(rows[i]);
    return { rows, points, norms };
  }

  between(a: Points, b: Points): Matrix {
    const { type, bandwidth = 1, ridge } = this.spec;
    let block: Matrix;
    if (type === 'precomputed') block = lookUp(a, b);
    else block = a === b ? gram(a.points) : multiplyTransposed(a.points, b.points);
    if (type === 'rbf') gaussian(block, a, b, Math.min(1 / (2 * bandwidth * bandwidth), 1e200));
    if (ridge > 0) {
      for (let i = 0; i < block.rows; i++) {
        const row = a.rows[i];
        for (let j = 0; j < block.cols; j++) if (b.rows[j] === row) block.data[i * block.cols + j] += ridge;
      }
    }
    return block;
  }

  diagonal({ rows, points, norms }: Points): Float64Array {
    const values = floats(rows.length);
    if (this.constantDiagonal !== null) return values.fill(this.constantDiagonal);
    const { type, ridge } = this.spec;
    for (let i = 0; i < rows.length; i++) {
      values[i] = ridge + (type === 'precomputed' ? points.data[i * points.cols + rows[i]] : norms[i]);
    }
    return values;
  }

  private noDirection(row: number): DppError {
    const item = JSON.stringify(this.items.idOf(row));
    const detail = `Item ${item} is a zero vector, which has no direction for cosine or normalize. Leave it out.`;
    return new DppError('invalid_request', detail);
  }
}

/** The mean of the two stored entries, which rounding may have left unequal. */
function lookUp(a: Points, b: Points): Matrix {
  const block = matrix(a.rows.length, b.rows.length);
  const n = a.points.cols;
  for (let i = 0; i < block.rows; i++) {
    for (let j = 0; j < block.cols; j++) {
      block.data[i * block.cols + j] = (a.points.data[i * n + b.rows[j]] + b.points.data[j * n + a.rows[i]]) / 2;
    }
  }
  return block;
}
