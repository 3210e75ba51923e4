import { Kernel } from '../../kernel/kernel.js';
import { alphaForSize } from '../../numbers/spectrum.js';
import type { Problem } from '../../problem.js';
import { leastNystromCost } from '../../state/nystrom/landmarks.js';
import { type NystromState, ridgeMetric } from '../../state/nystrom/state.js';
import type { Offer, Plan, Strategy } from '../../strategy.js';
import type { Budget } from '../../work/budget.js';
import { blockCost, loopCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { TOO_RESTRICTED } from '../exact.js';
import { checkedState, NOTHING_TO_REUSE, preparedState, shortOfRank } from '../states.js';
import { NYSTROM } from '../vfx/builder.js';
import { grownFor, redrawSeconds, TOO_DIFFERENT, UNRESOLVED, urnOf } from '../vfx/live/base.js';
import { ExtendedKernel, originalKernel } from '../vfx/live/kernels.js';
import { massOf, plainUrn, type Scores, tabulateScores, without } from '../vfx/proposal.js';
import { chainPlan, firstSlate, type Length, proposedPool } from './chain.js';

/** The scores only steer the proposals, so a small state will do. */
const LANDMARKS = 64;
const NEEDS_K: Decline = { reason: 'It needs k.' };

/** Set from the error measured against exact inclusion probabilities; see docs/performance.md. */
export function defaultSteps(k: number): number {
  return 200 + 20 * k;
}

export const mcmc: Strategy = {
  name: 'mcmc',
  methods: ['mcmc'],
  offer(problem) {
    const { size, ground, include, restriction, landmarks = LANDMARKS } = problem;
    if (!('k' in size)) return NEEDS_K;
    if (restriction && !ground.key) return NOTHING_TO_REUSE;
    const workload = { k: size.k + include.length, draws: 1, landmarks };
    const setUp = ground.state?.kind === 'nystrom' ? 0 : leastNystromCost(ground.shape, workload);
    return offerOf(problem, size.k, { setUp, redraw: 0, tentative: restriction !== null }, (length) =>
      chain({ ...problem, landmarks }, size.k, length),
    );
  },
};

/** The same on a changed or filtered dataset, from the state that was prepared. */
export const liveMcmc: Strategy = {
  name: 'mcmc, live',
  methods: ['mcmc'],
  offer(problem) {
    const { size } = problem;
    if (!('k' in size)) return NEEDS_K;
    const redraw = redrawSeconds(problem);
    if (typeof redraw !== 'number') return redraw;
    const costs = { setUp: 0, redraw, tentative: true };
    return offerOf(problem, size.k, costs, (length) => liveChain(problem, size.k, length));
  },
};

function offerOf(
  problem: Problem,
  k: number,
  { setUp, redraw, tentative }: { setUp: number; redraw: number; tentative: boolean },
  build: (length: Length) => Plan | Decline,
): Offer | Decline {
  const { ground, include, similarity, budget, count, steps = defaultSteps(k) } = problem;
  const whole = k + include.length;
  const step = 3e-6 + redraw + 2 * blockCost(1, whole, similarity.dimensions) + loopCost(0.4 * whole * whole);
  const perSlate = steps * step + blockCost(whole, whole, similarity.dimensions);
  const offer = { setUp, perSlate, sharedBy: ground.draws, tentative, build: () => build({ steps, perSlate }) };
  return budget.check(count * perSlate, `${count > 1 ? `${count} chains` : 'A chain'} of ${steps} steps`) ?? offer;
}

function chain(problem: Problem, k: number, length: Length): Plan | Decline {
  const { similarity, budget, ground, restriction, include } = problem;
  const pivots = restriction ? restriction.included : ground.spec.pivots;
  const whole = { k: restriction ? k + include.length : k };
  const found = preparedState(problem, NYSTROM, whole) ?? checkedState(problem, NYSTROM, whole);
  if (isDecline(found)) return found;
  const { state, key, flattened } = found;
  let urn = plainUrn(scoresFor(() => found.kernel, state, whole.k, key && `${key} chain k=${whole.k}`, budget));
  if (restriction) {
    const lost = massOf(urn, restriction.barred);
    // The scores say little about what is left once much of their mass, or a heavy item, is gone.
    if (lost > whole.k / 4 || (flattened && (lost > 0.25 || pivots))) return TOO_RESTRICTED;
    urn = without(urn, restriction.barred);
  }
  const kernel = new Kernel(similarity, { ...ground.spec, pivots });
  let start = firstSlate(kernel, proposedPool(urn, k), k, budget);
  if (start.length < k && !restriction) start = firstSlate(kernel, null, k, budget);
  return start.length < k ? shortOfRank(problem, start.length) : chainPlan(problem, kernel, urn, start, length);
}

function liveChain(problem: Problem, k: number, length: Length): Plan | Decline {
  const { similarity, budget, ground, restriction, include } = problem;
  const whole = k + include.length;
  const grown = grownFor(problem, { k: whole });
  if (!grown) return UNRESOLVED;
  const { state, key } = grown;
  const name = `${key} chain k=${whole}`;
  const scores = scoresFor(() => originalKernel(similarity, state.kernel), state, whole, name, budget);
  const present = urnOf(problem, grown, scores, name);
  const urn = restriction ? present.without(restriction.rows) : present;
  // Heavy new items would take nearly all the proposals, and the others would seldom move.
  if (!(urn.added <= 2 * scores.total)) return TOO_DIFFERENT;
  // Likewise where the items that are left are much lighter than those that the scores were made for.
  const expected = ground.shape.size / similarity.items.vectors.count;
  if (urn.keptShare(32, ground.base?.testSeconds ?? 0, budget) < expected / 4) return TOO_DIFFERENT;
  const kernel = new ExtendedKernel(similarity, { ...grown.kernel.spec, pivots: restriction?.included ?? null });
  const start = firstSlate(kernel, proposedPool(urn, k), k, budget);
  return start.length < k ? TOO_DIFFERENT : chainPlan(problem, kernel, urn, start, length);
}

function scoresFor(kernel: () => Kernel, state: NystromState, k: number, key: string | null, budget: Budget): Scores {
  return budget.remember(key, () =>
    tabulateScores(kernel(), state, ridgeMetric(state, alphaForSize(state.spectrum, k + 0.5)), budget),
  );
}
