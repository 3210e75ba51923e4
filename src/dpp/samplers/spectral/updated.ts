// Serves a dataset from the low-rank state that registration prepared, though its items have changed, its kernel has a
// ridge, or the request includes or excludes items.
import { type Problem, typicalSize } from '../../problem.js';
import { SHORTEST_BLOCK } from '../../state/spectral/blocks.js';
import { LOW_RANK } from '../../state/spectral/builder.js';
import { driftCost } from '../../state/spectral/drift.js';
import { datasetView, type LowRankView } from '../../state/spectral/view.js';
import type { Plan, Strategy } from '../../strategy.js';
import { projectionCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { type Conditions, decompositionCost, NO_CONDITIONS } from './decomposed.js';
import { includingCost, lowRankSampler, TOO_DIFFERENT } from './low-rank.js';

export const NOT_LOW_RANK: Decline = { reason: 'It needs a whole dataset that was prepared for a low-rank kernel.' };
const NOTHING_TO_UPDATE: Decline = { reason: 'The prepared decomposition serves as it is.' };
export const UNEQUAL_RIDGE: Decline = { reason: 'It knows no probabilities for a ridge with unequal qualities.' };

export const updated: Strategy = {
  name: 'spectral, updated',
  methods: ['auto', 'spectral'],
  offer(problem) {
    const { similarity, ground, restriction, needsProbabilities, budget } = problem;
    const { base, shape } = ground;
    if (!base || base.filtered || !LOW_RANK.builds(base.state)) return NOT_LOW_RANK;
    const { state, key } = base;
    const { changes, vectors } = similarity.items;
    if (!changes && !restriction && state.kind === 'low-rank') return NOTHING_TO_UPDATE;
    if (needsProbabilities && state.kind === 'ridge' && ground.weighted) return UNEQUAL_RIDGE;

    const changed = changes ? vectors.count - changes.baseCount + changes.removed.length : 0;
    const setUp = changes ? driftCost(shape, changed) : 0;
    const decomposing = needsProbabilities ? decompositionCost(shape, restriction?.rows.size ?? 0) : 0;
    const decline = budget.check(setUp + decomposing, 'Updating the decomposition');
    if (decline) return decline;
    const k = Math.min(typicalSize(problem.size), shape.width);
    return {
      setUp,
      perSlate: projectionCost(k, shape.width * (16 + k)) + updateCost(problem) / problem.count,
      // A revision adds about one block to the work of those before it.
      sharedBy: ground.draws * (1 + changed / SHORTEST_BLOCK),
      tentative: true,
      build() {
        // The view's positions are the dataset's rows.
        const conditions = restriction ? { included: restriction.included, barred: restriction.rows } : NO_CONDITIONS;
        return planLowRank(problem, datasetView(similarity, state, key), conditions);
      },
    };
  },
};

/** Predicted seconds for what a restriction adds to each request on a low-rank state. */
export function updateCost({ ground: { shape }, restriction, include, needsProbabilities }: Problem): number {
  if (!restriction) return 0;
  const decomposing = needsProbabilities ? decompositionCost(shape, restriction.rows.size) : 0;
  return includingCost(shape.width, include.length) + decomposing;
}

/** `conditions` are the problem's restriction, in the view's positions. */
export function planLowRank(problem: Problem, view: LowRankView, conditions: Conditions): Plan | Decline {
  const { size, restriction, budget } = problem;
  const sampler = lowRankSampler(problem, view, conditions);
  if (isDecline(sampler)) return sampler;
  if ('k' in size) return sampler.resolves(size) ? sampler.plan(size) : TOO_DIFFERENT;

  const { logScale } = view.kernel.spec;
  const alpha =
    'logAlpha' in size
      ? Math.exp(size.logAlpha + logScale)
      : budget.remember(restriction || !view.key ? null : `${view.key} alpha for ${size.expectedSize}`, () =>
          sampler.alphaFor(size.expectedSize),
        );
  if (alpha === null || !sampler.resolves({ alpha })) return TOO_DIFFERENT;
  const plan = sampler.plan({ alpha });
  if (!isDecline(plan)) plan.logAlpha = 'logAlpha' in size ? size.logAlpha : Math.log(alpha) - logScale;
  return plan;
}
