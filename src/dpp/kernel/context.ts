// Items that were just seen. They become an ordinary conditioning under an ordinary kernel, so no strategy need know
// of them. Conditioning does not depend on an item's scale, so dividing its S_aa by a strength is the same as
// multiplying its other entries by the strength's square root.
import type { Matrix } from '../../linalg/matrix.js';
import { scratch } from '../../linalg/workspace.js';
import type { Budget } from '../work/budget.js';
import type { Items, Vectors } from './items.js';
import { Kernel, type Pivots } from './kernel.js';
import { PivotedCholesky } from './pivoted-cholesky.js';
import { type Points, Similarity, type SimilaritySpec } from './similarity.js';

export interface Seen {
  row: number;
  /** In (0, 1]. */
  strength: number;
}

const LARGEST_FLOAT32 = 3.4e38;

/** The similarity under which conditioning on these items has their strengths. */
export function weakened(similarity: Similarity, seen: Seen[]): Similarity {
  const weak = seen.filter(({ strength }) => strength < 1);
  if (weak.length === 0) return similarity;
  const { items, spec } = similarity;
  if (spec.type !== 'cosine' && spec.type !== 'linear') return new Damped(items, spec, weak);
  const ridge = similarity.constantDiagonal === null ? spec.ridge : 0;
  return new Similarity({ vectors: widened(items.vectors, weak, ridge), quality: null, idOf: items.idOf }, spec);
}

/** Gives each weak item a dimension of its own, which keeps the kernel a product of features. */
function widened(vectors: Vectors, weak: Seen[], ridge: number): Vectors {
  const { count, dimensions } = vectors;
  const width = dimensions + weak.length;
  const vector = new Float32Array(dimensions);
  const extras = new Map(
    weak.map(({ row, strength }, at) => {
      vectors.read(row, 1, vector, 0);
      const own = vector.reduce((total, value) => total + value * value, ridge);
      const value = own && Math.min(Math.sqrt(own * (1 / strength - 1)), LARGEST_FLOAT32);
      return [row, { column: dimensions + at, value }];
    }),
  );
  return {
    count,
    dimensions: width,
    read(first, rows, out, offset) {
      for (let row = first, at = offset; row < first + rows; row++, at += width) {
        vectors.read(row, 1, out, at);
        out.fill(0, at + dimensions, at + width);
        const extra = extras.get(row);
        if (extra) out[at + extra.column] = extra.value;
      }
    },
  };
}

/** For a kernel that has no features, and so is only ever read through `between` and `diagonal`. */
class Damped extends Similarity {
  private readonly factors: Map<number, number>;

  constructor(items: Items, spec: SimilaritySpec, weak: Seen[]) {
    super(items, spec);
    this.factors = new Map(weak.map(({ row, strength }) => [row, Math.sqrt(strength)]));
  }

  override between(a: Points, b: Points): Matrix {
    const block = super.between(a, b);
    this.damp(block.data, a.rows, b.rows, block.cols, 1);
    this.damp(block.data, b.rows, a.rows, 1, block.cols);
    return block;
  }

  private damp(data: Float64Array, rows: Int32Array, others: Int32Array, stride: number, otherStride: number): void {
    for (let i = 0; i < rows.length; i++) {
      const factor = this.factors.get(rows[i]);
      if (factor === undefined) continue;
      for (let j = 0; j < others.length; j++) if (others[j] !== rows[i]) data[i * stride + j * otherStride] *= factor;
    }
  }
}

/** Enough of these rows to span them all, together with the pivots. The rest would add nothing to a conditioning. */
export function independentRows(
  similarity: Similarity,
  rows: number[],
  pivots: Pivots | null,
  budget: Budget,
): number[] {
  if (rows.length === 0) return [];
  return scratch(() => {
    const kernel = new Kernel(similarity, { rows: Int32Array.from(rows), logWeights: null, logScale: 0, pivots });
    return new PivotedCholesky(kernel, rows.length, budget).take(rows.length).map(({ position }) => rows[position]);
  });
}
