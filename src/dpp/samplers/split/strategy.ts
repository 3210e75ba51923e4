// The split k-DPP, which draws from the coordinates that a registration stored.
import { resolves } from '../../numbers/spectrum.js';
import type { Problem } from '../../problem.js';
import { momentsCost } from '../../state/coordinates/moments.js';
import type { Coordinates } from '../../state/coordinates/pass.js';
import type { NystromState } from '../../state/nystrom/state.js';
import type { Plan, Strategy } from '../../strategy.js';
import { loopCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { NOTHING_TO_REUSE } from '../states.js';
import { originalKernel } from '../vfx/live/kernels.js';
import { addingCost, type Base, unblocked } from './added.js';
import { looseRows, markOf } from './census.js';
import { headCost, seedsCost } from './cost.js';
import { slateCost } from './design.js';
import { preparedFrame } from './frame.js';
import { planSplit } from './plan.js';
import { directCost } from './rival.js';

/** The slates that the projections and moments of the tail, which outlive a revision, are expected to serve. */
const LASTING_DRAWS = 2000;

const NO_COORDINATES: Decline = { reason: 'It needs the coordinates that a registration stores for a large maxK.' };
export const NOT_A_K_DPP: Decline = { reason: 'It draws a fixed number of items, and knows no probabilities.' };

export const split: Strategy = {
  name: 'split',
  methods: ['auto', 'vfx'],
  offer(problem) {
    const { ground, size } = problem;
    const state = ground.base?.state;
    if (!ground.base || state?.kind !== 'nystrom' || !state.coordinates) return NO_COORDINATES;
    if (!('k' in size) || size.k === 0 || problem.needsProbabilities) return NOT_A_K_DPP;
    if (!ground.key) return NOTHING_TO_REUSE;
    const base = { key: ground.base.key, kernel: state.kernel, coordinates: state.coordinates };
    const perSlate = guess(problem, state.coordinates, size.k);
    const { lasting, passing } = setUpOf(problem, state.coordinates, size.k);
    const setUp = lasting + passing + perSlate;
    return {
      setUp,
      perSlate,
      sharedBy: setUp / (lasting / LASTING_DRAWS + (passing + perSlate) / ground.draws),
      tentative: true,
      build: () => problem.budget.check(setUp + perSlate, 'An exact slate') ?? build(problem, base, state, size.k),
    };
  },
};

function build(problem: Problem, base: Base, state: NystromState, k: number): Plan | Decline {
  const { similarity, budget } = problem;
  const whole = k + problem.include.length;
  const kernel = originalKernel(similarity, state.kernel);
  const beaten = (seconds: number): Decline | null =>
    budget.remember(`${base.key} split or direct k=${whole} at ${seconds}`, () => {
      if (!resolves(state.spectrum, whole, similarity.margin))
        return { reason: 'The slate is at the edge of the rank.' };
      const cheaper = directCost(kernel, state, whole, seconds, budget) < seconds;
      return cheaper ? { reason: 'The spectrum is so flat that the direct k-DPP is cheaper at this k.' } : null;
    });
  const predicted = plainCost(problem, base.coordinates, whole);
  const plan = beaten(predicted) ?? planSplit(problem, preparedFrame(problem, base), k);
  // On a flat spectrum the pilot trials can show a cost far above the prediction.
  const dearer = !isDecline(plan) && problem.ground.state && !problem.restriction && plan.perSlate > 3 * predicted;
  return (dearer ? beaten(plan.perSlate) : null) ?? plan;
}

function residualItemsAt({ residualItems }: Coordinates, k: number): number {
  const known = Math.min(k, residualItems.length - 1);
  return residualItems[known] + k - known;
}

function plainCost({ ground }: Problem, coordinates: Coordinates, k: number): number {
  return slateCost(ground.shape, coordinates.basis.directions, k, residualItemsAt(coordinates, k));
}

/** Predicted seconds for a slate, before any pilot trial. */
function guess(problem: Problem, coordinates: Coordinates, k: number): number {
  const { ground, restriction, include, similarity } = problem;
  const whole = k + include.length;
  const corrections = looseRows(markOf(problem)) + (restriction?.rows.size ?? 0);
  const waste = similarity.items.vectors.count / ground.shape.size;
  // Each included item multiplies the directions that are tried by e, and the trials by about 1.4.
  const heads = include.length > 0 ? 6 * Math.exp(include.length) : 2;
  const perTrial =
    heads * headCost(whole, corrections) - 2 * headCost(whole, 0) + seedsCost(whole, waste) - seedsCost(whole, 1);
  const trials = 1 + Math.min(5, residualItemsAt(coordinates, whole));
  return (plainCost(problem, coordinates, whole) + trials * perTrial) * 1.4 ** include.length;
}

/** What outlives a revision, and what does not or belongs to a filter. */
function setUpOf(problem: Problem, coordinates: Coordinates, k: number): { lasting: number; passing: number } {
  const { ground, similarity } = problem;
  const { count } = similarity.items.vectors;
  const columns = coordinates.basis.directions + 1;
  const { added, removed } = markOf(problem);
  const lasting = addingCost(problem, coordinates, added - unblocked(added)) + momentsCost(added + removed, columns);
  const { size } = ground.shape;
  const filtering = ground.base?.filter
    ? count * ground.base.testSeconds + momentsCost(Math.max(0, Math.min(size, count - size)), columns)
    : 0;
  return {
    lasting,
    passing: filtering + addingCost(problem, coordinates, unblocked(added)) + loopCost(6 * k * columns),
  };
}
