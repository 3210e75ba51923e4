import { matrix, matrixFrom } from '../../../linalg/matrix.js';
import { multiplyTransposed } from '../../../linalg/products.js';
import { scratch } from '../../../linalg/workspace.js';
import { type Kernel, positionOf } from '../../kernel/kernel.js';
import { NO_SHORTCUT, type Restriction } from '../../kernel/restriction.js';
import { largest, sum } from '../../numbers/arrays.js';
import { proposeFrom } from '../../numbers/projection.js';
import type { Random } from '../../numbers/random.js';
import { RESOLVED_RANGE } from '../../numbers/spectrum.js';
import type { ExactSampler, Size, View } from '../../planner/strategy.js';
import type { DenseState } from '../../state/spectral/dense.js';
import { type LowRankState, proposeLowRank } from '../../state/spectral/low-rank.js';
import type { Budget } from '../../work/budget.js';
import { productCost } from '../../work/cost.js';
import { type Eigenbasis, inclusionOf, type Mixture, mixtureOf, spectralSampler } from './mixture.js';
import { updatedBasis } from './updated.js';

export type SpectralState = DenseState | LowRankState;

/** Slates are drawn again until they have no excluded item, if they have at most this many on average. */
const MOST_REDRAWN = 0.8;

export function spectralView(
  { kernel, state, key }: { kernel: Kernel; state: SpectralState; key: string | null },
  restriction: Restriction | null,
  needsProbabilities: boolean,
  budget: Budget,
): View {
  const plain = state.kind === 'dense' ? denseBasis(kernel, state, key) : lowRankBasis(kernel, state, key);
  const update = (restricted: Restriction): Eigenbasis => {
    if (state.kind === 'dense' || kernel.spec.pivots) throw NO_SHORTCUT;
    return updatedBasis(kernel, state, restricted, budget);
  };
  const basis = restriction && (restriction.included || needsProbabilities) ? update(restriction) : plain;
  const samplerOn = (chosen: Eigenbasis, size: Size): ExactSampler => {
    const lostRank = 'k' in size && sum(chosen.values, size.k - 1) <= plain.values[0] / RESOLVED_RANGE;
    if (chosen !== plain && lostRank) throw NO_SHORTCUT;
    return spectralSampler(chosen, mixtureOf(chosen, size, budget), size);
  };
  return {
    spectrum: { values: basis.values, rest: 0 },
    sampler(size: Size) {
      if (!restriction || basis !== plain) return samplerOn(basis, size);
      const mixture = mixtureOf(plain, size, budget);
      const hits = expectedHits(plain, mixture, restriction.barred, budget);
      if (hits > MOST_REDRAWN) return samplerOn(update(restriction), size);
      return { ...redrawing(spectralSampler(plain, mixture, size), kernel, restriction.barred, hits), lost: hits };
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

function redrawing(sampler: ExactSampler, kernel: Kernel, barred: Set<number>, hits: number): ExactSampler {
  return {
    method: sampler.method,
    cost: sampler.cost / (1 - hits),
    draw(random: Random) {
      for (;;) {
        const draw = scratch(() => sampler.draw(random));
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
