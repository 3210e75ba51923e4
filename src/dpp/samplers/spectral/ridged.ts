// A ridge kernel on items that have no prepared state, such as a filter's: builds the low-rank state of those items.
import { Kernel } from '../../kernel/kernel.js';
import { type Problem, typicalSize } from '../../problem.js';
import { buildOnThisThread } from '../../state/build.js';
import { LOW_RANK } from '../../state/spectral/builder.js';
import { lowRankCost } from '../../state/spectral/low-rank.js';
import { ownView } from '../../state/spectral/view.js';
import type { Plan, Strategy } from '../../strategy.js';
import { projectionCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { NO_CONDITIONS } from './decomposed.js';
import { planLowRank, UNEQUAL_RIDGE, updateCost } from './updated.js';

export const NO_RIDGE: Decline = { reason: 'It serves only linear and cosine with a ridge.' };
const PREPARED: Decline = { reason: 'These items have a prepared state.' };

/** Predicted seconds for the low-rank state of a problem's ground set; infinite unless its kernel has a ridge. */
export function ridgeStateCost({ similarity, ground }: Problem): number {
  return similarity.spec.ridge > 0 && ground.shape.size > 0 ? lowRankCost(ground.shape) : Infinity;
}

export const ridged: Strategy = {
  name: 'spectral, ridge',
  methods: ['auto', 'spectral'],
  offer(problem) {
    const { ground, needsProbabilities, budget } = problem;
    const setUp = ridgeStateCost(problem);
    if (setUp === Infinity) return NO_RIDGE;
    if (ground.state && LOW_RANK.builds(ground.state)) return PREPARED;
    if (needsProbabilities && ground.weighted) return UNEQUAL_RIDGE;
    const k = Math.min(typicalSize(problem.size), ground.shape.width);
    return (
      budget.check(setUp, `Decomposing the kernel of ${ground.shape.size} items`) ?? {
        setUp,
        perSlate: projectionCost(k, ground.shape.width * (16 + k)) + updateCost(problem) / problem.count,
        sharedBy: ground.draws,
        tentative: true,
        build: () => planOn(problem),
      }
    );
  },
};

function planOn(problem: Problem): Plan | Decline {
  const { similarity, ground, restriction, size, budget } = problem;
  const kernel = new Kernel(similarity, ground.spec);
  const key = ground.key && `${ground.key} ridge state`;
  const workload = { k: typicalSize(size), draws: ground.draws };
  const state = budget.remember(key, () => buildOnThisThread(LOW_RANK, kernel, workload, budget));
  return isDecline(state) ? state : planLowRank(problem, ownView(kernel, state, key), restriction ?? NO_CONDITIONS);
}
