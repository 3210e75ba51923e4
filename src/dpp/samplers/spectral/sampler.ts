import { matrix, matrixFrom } from '../../../linalg/matrix.js';
import { multiplyTransposed } from '../../../linalg/products.js';
import { scratch } from '../../../linalg/workspace.js';
import { type Kernel, positionOf } from '../../kernel/kernel.js';
import type { Restriction } from '../../kernel/restriction.js';
import { largest, sum } from '../../numbers/arrays.js';
import { proposeFrom } from '../../numbers/projection.js';
import type { Random } from '../../numbers/random.js';
import { RESOLVED_RANGE, type ScaledSize } from '../../numbers/spectrum.js';
import type { Problem } from '../../problem.js';
import type { SpectralState } from '../../state/build.js';
import type { DenseState } from '../../state/spectral/dense.js';
import { type LowRankState, proposeLowRank } from '../../state/spectral/low-rank.js';
import type { Plan } from '../../strategy.js';
import type { Budget } from '../../work/budget.js';
import { productCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { type ExactSampler, TOO_RESTRICTED } from '../exact.js';
import type { KernelState } from '../states.js';
import { type Eigenbasis, inclusionOf, type Mixture, mixtureOf, spectralPlan } from './mixture.js';
import { updateCost, updatedBasis } from './updated.js';

/** Slates are drawn again until they have no excluded item, if they have at most this many on average. */
const MOST_REDRAWN = 0.8;

/** Draws from an eigendecomposition. A restriction is met by drawing again, or by updating a low-rank state. */
export function spectralSampler(
  { restriction, needsProbabilities, budget }: Problem,
  { kernel, state, key }: KernelState<SpectralState>,
): ExactSampler | Decline {
  const plain = state.kind === 'dense' ? denseBasis(kernel, state, key) : lowRankBasis(kernel, state, key);
  const update = (by: Restriction): Eigenbasis | Decline => {
    if (state.kind === 'dense' || kernel.spec.pivots) return TOO_RESTRICTED;
    return (
      budget.check(updateCost(kernel, by), 'Updating the decomposition') ?? updatedBasis(kernel, state, by, budget)
    );
  };
  const planOn = (chosen: Eigenbasis | Decline, size: ScaledSize): Plan | Decline => {
    if (isDecline(chosen)) return chosen;
    const lostRank = 'k' in size && sum(chosen.values, size.k - 1) <= plain.values[0] / RESOLVED_RANGE;
    return chosen !== plain && lostRank ? TOO_RESTRICTED : spectralPlan(chosen, mixtureOf(chosen, size, budget), size);
  };
  const basis = restriction && (restriction.included || needsProbabilities) ? update(restriction) : plain;
  if (isDecline(basis)) return basis;
  return {
    spectrum: () => ({ values: basis.values, rest: 0 }),
    plan(size) {
      if (!restriction || basis !== plain) return planOn(basis, size);
      const mixture = mixtureOf(plain, size, budget);
      const hits = expectedHits(plain, mixture, restriction.barred, budget);
      if (hits > MOST_REDRAWN) return planOn(update(restriction), size);
      return { ...redrawing(spectralPlan(plain, mixture, size), kernel, restriction.barred, hits), lost: hits };
    },
  };
}

/** At least the mean number of barred items in a slate. */
function expectedHits(basis: Eigenbasis, mixture: Mixture, barred: Set<number>, budget: Budget): number {
  const { kernel, values } = basis;
  const own = kernel.similarity.constantDiagonal;
  if (own !== null && !kernel.spec.pivots) {
    // An inclusion probability is at most L_ii times the largest chance per unit of eigenvalue.
    let mass = 0;
    for (const position of barred) mass += own * Math.exp(kernel.logWeightAt(position));
    const bound = mass * largest(mixture.chances.map((chance, j) => chance / values[j]));
    if (bound <= MOST_REDRAWN) return bound;
  }
  budget.spend(kernel.cost(barred.size, 0) + productCost(barred.size, 2, basis.entryNumbers), 'Excluding items');
  const positions = Int32Array.from(barred);
  let hits = 0;
  for (let start = 0; start < positions.length && hits <= MOST_REDRAWN; start += 1024) {
    hits += scratch(() => sum(inclusionOf(basis, mixture, positions.subarray(start, start + 1024))));
  }
  return hits;
}

function redrawing(plan: Plan, kernel: Kernel, barred: Set<number>, hits: number): Plan {
  return {
    method: plan.method,
    exact: true,
    perSlate: plan.perSlate / (1 - hits),
    draw(random: Random) {
      for (;;) {
        const draw = scratch(() => plan.draw(random));
        if (!draw.rows.some((row) => barred.has(positionOf(kernel.spec, row)))) return draw;
      }
    },
  };
}

function denseBasis(
  kernel: Kernel,
  { spectrum: { values }, eigenvectors }: DenseState,
  key: string | null,
): Eigenbasis {
  return {
    kernel,
    key,
    values,
    proposalNumbers: (chosen) => 10 * chosen,
    propose: (chosen, random) => proposeFrom(eigenvectors, chosen, random),
    entryNumbers: 10 * values.length,
    entries(positions: Int32Array) {
      const rows = matrix(positions.length, values.length);
      positions.forEach((position, i) => {
        for (let j = 0; j < rows.cols; j++)
          rows.data[i * rows.cols + j] = eigenvectors.entries[j * kernel.size + position];
      });
      return rows;
    },
  };
}

function lowRankBasis(kernel: Kernel, state: LowRankState, key: string | null): Eigenbasis {
  const { values, whitening, group } = state.directions;
  const d = kernel.similarity.dimensions;
  return {
    kernel,
    key,
    values,
    proposalNumbers: (chosen) => kernel.width * (4 * group + chosen),
    propose: (chosen, random) => proposeLowRank(kernel, state, chosen, random),
    entryNumbers: d * values.length,
    entries: (positions) =>
      multiplyTransposed(kernel.features(kernel.load(positions)), matrixFrom(whitening, values.length, d)),
  };
}
