// Drawing around included items with the scores of the unconditioned kernel. With A the included directions, the metric
// G' = G − GA(AᵀGA)⁻¹AᵀG ignores them and lies below G, so its scores can be had by thinning. See docs/algorithm.md.
import { cholesky, solveLower } from '../../../linalg/cholesky.js';
import { eigenvalues } from '../../../linalg/eigen.js';
import { type Matrix, matrixFrom, rowOf, transpose, vectorFrom } from '../../../linalg/matrix.js';
import { dot, gram, scaleEntries } from '../../../linalg/products.js';
import { tridiagonalize } from '../../../linalg/tridiagonal.js';
import { scratch } from '../../../linalg/workspace.js';
import { addProduct, type Batch, Kernel, type Pivots, weightedSpec } from '../../kernel/kernel.js';
import type { Restriction } from '../../kernel/restriction.js';
import { range } from '../../numbers/arrays.js';
import { selectionChances, selectionOf } from '../../numbers/elementary.js';
import type { Spectrum } from '../../numbers/spectrum.js';
import { projector } from '../../state/nystrom/basis.js';
import type { Metric, NystromState } from '../../state/nystrom/state.js';
import type { Budget } from '../../work/budget.js';
import { eigenCost } from '../../work/cost.js';
import type { Decline } from '../../work/decline.js';
import { TOO_RESTRICTED } from '../exact.js';
import { ExtendedKernel } from './live/kernels.js';
import { massOf, type Urn } from './proposal.js';

/** A little of each reduction is left out, which covers its rounding error and keeps every score positive. */
const SAFETY = 0.99;
/** Below this share of its own similarity, an included item's direction is too uncertain for that to be enough. */
const LEAST_PIVOT = 1e-6;

/** Whether the included items are far enough from being combinations of each other. */
function canCondition({ similarity }: Kernel, { rows, factor }: Pivots): boolean {
  const diagonal = similarity.diagonal(similarity.load(rows));
  return diagonal.every((own, p) => factor[p * rows.length + p] ** 2 >= LEAST_PIVOT * own);
}

/** Null if nothing is included. */
export function conditioningFor(
  kernel: Kernel,
  state: NystromState,
  restriction: Restriction | null,
  budget: Budget,
): Conditioning | Decline | null {
  const included = restriction?.included;
  if (!included) return null;
  const { landmarks, directions } = state.basis;
  budget.spend(kernel.cost(landmarks.length, included.rows.length) + eigenCost(directions, 0), 'Including items');
  return canCondition(kernel, included) ? new Conditioning(kernel, state, included) : TOO_RESTRICTED;
}

/** It lives as long as the `scratch` it was made in. */
export class Conditioning {
  /** The kernel given the included items. */
  readonly kernel: Kernel;
  /** How many those are. */
  readonly count: number;
  private readonly project: (batch: Batch) => Matrix;
  /** `<u_j, a_p>`, a row for each Nyström direction and a column for each included one. */
  private readonly overlap: Matrix;

  constructor(
    base: Kernel,
    private readonly state: NystromState,
    included: Pivots,
  ) {
    const count = included.rows.length;
    const items = new Kernel(base.similarity, weightedSpec(included.rows, null));
    const batch = items.load(range(0, count));
    this.count = count;
    this.kernel = new ExtendedKernel(base.similarity, { ...base.spec, pivots: included });
    this.project = projector(base, state.basis);
    this.overlap = transpose(this.project(batch));
    solveLower(matrixFrom(included.factor, count, count), this.overlap);
  }

  /** The barred positions' scores, less those of the included items, which conditioning accounts for. */
  excludedMass(urn: Urn, barred: Set<number>): number {
    const included = new Set(this.kernel.spec.pivots?.rows);
    return massOf(urn, new Set([...barred].filter((position) => !included.has(this.kernel.rowAt(position)))));
  }

  spectrum(): Spectrum {
    const { bands, spectrum } = this.state;
    return { values: this.projected((band) => bands[band].value), rest: spectrum.rest };
  }

  /** The eigenvalues, decreasing, of `Σ mass_j u_j u_jᵀ` once the included directions are projected out. */
  projected(massOfBand: (band: number) => number): Float64Array {
    return scratch(() => {
      const masses = this.perDirection(massOfBand);
      const active = range(0, masses.length).filter((j) => masses[j] > 0);
      const { cols } = this.overlap;
      const rows = Array.from(active).flatMap((j) => Array.from(rowOf(this.overlap, j)));
      const block = gram(matrixFrom(rows, active.length, cols));
      for (let i = 0; i < block.data.length; i++) block.data[i] = (i % (block.cols + 1) ? 0 : 1) - block.data[i];
      const roots = vectorFrom(Float64Array.from(active, (j) => Math.sqrt(masses[j])));
      scaleEntries(block, roots, roots);
      return eigenvalues(tridiagonalize(block)).map((value) => Math.max(0, value));
    });
  }

  /** Returns the function that says by how much the scores of some items fall from G to G'; null if rounding hides it. */
  reductions({ bands, top }: Metric): ((positions: Int32Array) => Float64Array) | null {
    // In units of `top`, G = I − Σ deficit_j u_j u_jᵀ.
    const plain = transpose(this.overlap);
    const weighted = transpose(this.overlap);
    scaleEntries(weighted, null, vectorFrom(this.perDirection((band) => 1 - bands[band] / top)));
    const size = plain.rows;
    const inner = matrixFrom(
      new Float64Array(size * size).map((_, i) => (i % (size + 1) ? 0 : 1)),
      size,
      size,
    );
    addProduct(inner, -1, plain, weighted);
    if (cholesky(inner) >= 0) return null;

    return (positions) =>
      scratch(() => {
        const { points, scales, split } = this.kernel.load(positions);
        const { along } = split as NonNullable<Batch['split']>;
        scaleEntries(along, scales, null);
        addProduct(along, -1, this.project({ points, scales, split: null }), weighted);
        solveLower(inner, along);
        return Float64Array.from(positions, (_, i) => SAFETY * top * dot(rowOf(along, i), rowOf(along, i)));
      });
  }

  private perDirection(ofBand: (band: number) => number): Float64Array {
    const values = new Float64Array(this.state.basis.directions);
    this.state.bands.forEach(({ start, width }, band) => {
      values.fill(ofBand(band), start, start + width);
    });
    return values;
  }
}

/**
 * The log of a bound on e_k(y) for all decreasing y with `Σ gains_j y_j ≤ k`, the gains being increasing.
 * It holds for any x, by concavity; the iteration only moves x towards the maximum, where it is tight.
 */
export function logBoundFor(gains: Float64Array, start: Float64Array, k: number): number {
  let x = start;
  for (let round = 0; round < 12; round++)
    x = selectionChances(selectionOf(x, k)).map((chance, j) => chance / gains[j]);
  const selection = selectionOf(x, k);
  let gradients = 0;
  let allowed = 0;
  let excess = 0;
  selectionChances(selection).forEach((chance, j) => {
    gradients += chance / x[j];
    allowed += gains[j];
    excess = Math.max(excess, gradients / allowed);
  });
  return selection.logElementary + k * Math.log(excess);
}
