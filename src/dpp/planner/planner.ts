// From a problem to its plan, or to a refusal that says what would be accepted instead.
import { DppError } from '../../errors.js';
import { availableItems, type Problem, type Size } from '../problem.js';
import { isDecline } from '../work/decline.js';
import { adviceOnCost, adviceOnRank } from './advice.js';
import { attempt, attemptVariant } from './attempt.js';
import type { Decision } from './cheapest.js';

/** How close to the rank a mean size is taken, since it cannot reach it. */
const NEARLY_ALL = 1e-3;

export function decide(problem: Problem): Decision & { truncated?: true } {
  const outcome = attempt(problem);
  if (!isDecline(outcome)) return outcome;
  const { size, include } = problem;
  if (outcome.rank === undefined || 'logAlpha' in size) {
    throw new DppError('too_expensive', `${outcome.reason}${adviceOnCost(problem)}`);
  }

  const asked = 'k' in size ? size.k : size.expectedSize;
  const { decision, rank, served } = largestServed(problem, outcome.rank);
  if (served >= asked) return decision;
  if (rank >= asked)
    throw new DppError('too_expensive', `A mean size at the rank is too costly.${adviceOnCost(problem)}`);
  if (problem.truncate) return { ...decision, truncated: true };

  const [items, possible, largestK] = [availableItems(problem), rank, served].map((free) => free + include.length);
  const tooFew = asked + include.length > items;
  const cause = tooFew
    ? `There are only ${items} items to choose from${possible < items ? `, of which a slate can hold ${possible}` : ''}.`
    : `No slate of more than ${possible} items is possible: beyond that, every item is a duplicate or a combination of the others.`;
  const affordable = largestK < possible ? ` The work limit allows ${largestK}.` : '';
  const advice = ` Ask for fewer, or set shortfall to truncate.${tooFew ? '' : adviceOnRank(problem, asked + include.length)}`;
  throw new DppError(tooFew ? 'not_enough_items' : 'k_exceeds_rank', cause + affordable + advice, { largestK });
}

/** Plans the largest size up to `rank` that is affordable. Sizes at the very rank can be too costly. */
function largestServed(problem: Problem, rank: number): { decision: Decision; rank: number; served: number } {
  for (let served = rank, step = Math.ceil(rank / 16); ; ) {
    const size: Size = 'k' in problem.size || served === 0 ? { k: served } : { expectedSize: served - NEARLY_ALL };
    const outcome = attemptVariant(problem, { size });
    if (!isDecline(outcome)) return { decision: outcome, rank, served };
    if (served === 0) throw new DppError('too_expensive', outcome.reason);
    if (outcome.rank !== undefined) served = rank = Math.min(outcome.rank, served - 1);
    else [served, step] = [Math.max(0, served - step), 2 * step];
  }
}
