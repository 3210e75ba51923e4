// What the strategies that serve a changed or filtered dataset from its prepared Nyström state have in common.
import type { Problem, Size } from '../../../problem.js';
import type { Decline } from '../../../work/decline.js';
import { isClear } from '../../states.js';
import type { Scores } from '../proposal.js';
import { grownKernel } from './kernels.js';
import { type Grown, scoreTail } from './tail-scores.js';
import { GrownUrn, LEAST_SHARE, PROPOSAL_SECONDS } from './urn.js';

export const TOO_DIFFERENT: Decline = { reason: 'These items differ too much from those that were prepared.' };
export const UNRESOLVED: Decline = { reason: 'Rounding error hides this size in the prepared state.' };
const NO_BASE: Decline = { reason: 'It serves a changed or filtered dataset that has a Nyström state.' };
const TOO_FEW: Decline = { reason: 'Too few of the prepared items are left.' };

/** For an offer: the predicted seconds that a filter's dropped proposals add to each one that is kept. */
export function redrawSeconds({ ground, similarity }: Problem): number | Decline {
  const { base, state, shape } = ground;
  if (state || base?.state.kind !== 'nystrom' || base.state.kernel.rows || base.state.kernel.pivots) return NO_BASE;
  const { vectors, changes } = similarity.items;
  if (!(shape.size >= LEAST_SHARE * vectors.count)) return TOO_FEW;
  const present = vectors.count - (changes?.removed.length ?? 0);
  return Math.max(0, present / shape.size - 1) * (PROPOSAL_SECONDS + base.testSeconds);
}

/** Null unless rounding error leaves this size clear in the prepared state. */
export function grownFor({ ground: { base }, similarity }: Problem, size: Size): Grown | null {
  if (base?.state.kind !== 'nystrom' || !isClear(base.state, size, similarity.margin)) return null;
  return { kernel: grownKernel(similarity, base.state.kernel), state: base.state, key: base.key };
}

/** Extends the prepared items' scores, which `name` names in the cache, to the ground set. */
export function urnOf(problem: Problem, grown: Grown, scores: Scores, name: string): GrownUrn {
  const { similarity, ground, budget } = problem;
  const { changes } = similarity.items;
  return new GrownUrn(scores, changes ? scoreTail(grown, changes, scores.metric, name, budget) : [], ground.has);
}
