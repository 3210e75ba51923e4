// The exchange chain (Anari, Oveis Gharan and Rezaei 2016), proposing by leverage score. Its law tends to the k-DPP
// as the steps grow, and is not exact after any number of them.

import { cholesky } from '../../../linalg/cholesky.js';
import { scratch } from '../../../linalg/workspace.js';
import { SLACK } from '../../kernel/flatten.js';
import { Kernel, weightedSpec } from '../../kernel/kernel.js';
import { PivotedCholesky } from '../../kernel/pivoted-cholesky.js';
import { drawAlias } from '../../numbers/alias.js';
import { PLANNING_STREAM, type Random, seededRandom } from '../../numbers/random.js';
import { alphaForSize } from '../../numbers/spectrum.js';
import type { Problem } from '../../problem.js';
import { leastNystromCost } from '../../state/nystrom/landmarks.js';
import { ridgeMetric } from '../../state/nystrom/state.js';
import type { Plan, Strategy } from '../../strategy.js';
import type { Budget } from '../../work/budget.js';
import { blockCost, loopCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { TOO_RESTRICTED } from '../exact.js';
import { checkedState, NOTHING_TO_REUSE, preparedState, shortOfRank } from '../states.js';
import { NYSTROM } from '../vfx/builder.js';
import { massOf, type Scores, tabulateScores } from '../vfx/proposal.js';
import { Volume } from './volume.js';

/** The scores only steer the proposals, so a small state will do. */
const LANDMARKS = 64;

/** Set from the error measured against exact inclusion probabilities; see docs/performance.md. */
export function defaultSteps(k: number): number {
  return 200 + 20 * k;
}

export const mcmc: Strategy = {
  name: 'mcmc',
  methods: ['mcmc'],
  offer(problem) {
    const { size, ground, include, restriction, similarity, budget, count, landmarks = LANDMARKS } = problem;
    if (!('k' in size)) return { reason: 'It needs k.' };
    if (restriction && !ground.key) return NOTHING_TO_REUSE;
    const { steps = defaultSteps(size.k) } = problem;
    const whole = size.k + include.length;
    const step = 3e-6 + 2 * blockCost(1, whole, similarity.dimensions) + loopCost(0.4 * whole * whole);
    const perSlate = steps * step + blockCost(whole, whole, similarity.dimensions);
    const setUp =
      ground.state?.kind === 'nystrom' ? 0 : leastNystromCost(ground.shape, { k: whole, draws: 1, landmarks });
    const build = (): Plan | Decline => chain({ ...problem, landmarks }, size.k, steps, perSlate);
    const offer = { setUp, perSlate, sharedBy: ground.draws, tentative: restriction !== null, build };
    return budget.check(count * perSlate, `${count > 1 ? `${count} chains` : 'A chain'} of ${steps} steps`) ?? offer;
  },
};

function chain(problem: Problem, k: number, steps: number, perSlate: number): Plan | Decline {
  const { similarity, budget, ground, restriction, include: included } = problem;
  const pivots = restriction ? restriction.included : ground.spec.pivots;
  const size = k + included.length;
  const scored = scoresFor(problem, restriction ? size : k);
  if (isDecline(scored)) return scored;
  const { scores, flattened } = scored;
  const barred = restriction?.barred ?? new Set<number>();
  const lost = massOf(scores, barred);
  // The scores say little about what is left once much of their mass, or a heavy item, is gone.
  if (restriction && (lost > size / 4 || (flattened && (lost > 0.25 || pivots)))) return TOO_RESTRICTED;
  const kernel = new Kernel(similarity, { ...ground.spec, pivots });
  /** The log of an item's weight over its chance of being proposed. */
  const logOdds = (position: number): number => kernel.logWeightAt(position) - Math.log(scores.values[position]);

  let start = firstSlate(kernel, proposedPool(scores, barred, k), k, budget);
  if (start.length < k && !restriction) start = firstSlate(kernel, null, k, budget);
  if (start.length < k) return shortOfRank(problem, start.length);

  return {
    method: 'mcmc',
    exact: false,
    perSlate,
    draw(random: Random) {
      const slate = [...start];
      const volume = new Volume(similarity, [...included, ...slate.map((position) => kernel.rowAt(position))]);
      for (let step = 0; step < steps; step++) {
        budget.host.beforeWork(0);
        const slot = Math.floor(random() * k);
        const entering = drawAlias(scores.table, random);
        if (barred.has(entering) || slate.includes(entering)) continue;
        const least = random() * Math.exp(logOdds(slate[slot]) - logOdds(entering));
        if (scratch(() => volume.exchange(included.length + slot, kernel.rowAt(entering), least)))
          slate[slot] = entering;
      }
      return { rows: slate.map((position) => kernel.rowAt(position)) };
    },
  };
}

function scoresFor(problem: Problem, k: number): { scores: Scores; flattened: boolean } | Decline {
  const { budget } = problem;
  const found = preparedState(problem, NYSTROM, { k }) ?? checkedState(problem, NYSTROM, { k });
  if (isDecline(found)) return found;
  const { kernel, state, key, flattened } = found;
  const scores = budget.remember(key && `${key} chain k=${k}`, () => {
    const metric = ridgeMetric(state, alphaForSize(state.spectrum, k + 0.5));
    return tabulateScores(kernel, state, metric, budget);
  });
  return { scores, flattened };
}

function proposedPool({ table }: Scores, barred: Set<number>, k: number): Int32Array {
  const random = seededRandom(k, PLANNING_STREAM);
  const pool = new Set(Array.from({ length: 2 * k + 20 }, () => drawAlias(table, random)));
  return Int32Array.from(pool).filter((position) => !barred.has(position));
}

/** Up to k heavy and independent positions, from `pool` or else from the whole kernel. */
function firstSlate(kernel: Kernel, pool: Int32Array | null, k: number, budget: Budget): number[] {
  return scratch(() => {
    const logWeights = pool && Float64Array.from(pool, (position) => kernel.logWeightAt(position));
    const spec = pool ? { ...weightedSpec(kernel.rowsAt(pool), logWeights), pivots: kernel.spec.pivots } : kernel.spec;
    const { similarity } = kernel;
    const slate = new PivotedCholesky(new Kernel(similarity, spec), k, budget)
      .take(k, SLACK)
      .map(({ position }) => (pool ? pool[position] : position));
    // At the edge of the rank, the factorisation that the chain keeps may stop sooner than this one did.
    const included = kernel.spec.pivots?.rows ?? [];
    const points = similarity.load(Int32Array.from([...included, ...slate.map((position) => kernel.rowAt(position))]));
    const failed = cholesky(similarity.between(points, points));
    return failed < 0 ? slate : slate.slice(0, Math.max(0, failed - included.length));
  });
}
