// From a problem to its plan, or to a refusal that says what would be accepted instead.
import { DppError } from '../../errors.js';
import { DEFAULT_MAX_K, isExact } from '../options.js';
import { availableItems, type Problem } from '../problem.js';
import { isDecline } from '../work/decline.js';
import { adviceOnCost, adviceOnRank, largestAffordable } from './advice.js';
import { attempt, attemptVariant, type Refusal } from './attempt.js';
import type { Decision } from './cheapest.js';
import { fallBack } from './fallback.js';
import { filledUp, largestServed, roomIn, type Shorter } from './shorter.js';

const ROUNDED = ' Vectors are stored as float32, which rounds large close values together; subtract any offset first.';

type Decided = Decision & { truncated?: true };

export function decide(problem: Problem): Decided {
  const outcome = attempt(problem);
  if (!isDecline(outcome)) return outcome;
  const { size, truncate, fill } = problem;
  if ('logAlpha' in size) throw refused(problem, outcome);
  const asked = 'k' in size ? size.k : size.expectedSize;
  const settles = truncate || fill;

  const outOfReach = outcome.tooExpensive || (outcome.rank !== undefined && !settles);
  const nearest = problem.fallback && outOfReach ? fallBack(problem, outcome) : null;
  if (nearest) return nearest;
  if (outcome.error && !truncate) throw outcome.error;

  // Filling comes before the rules, which the whole slate must obey.
  const drawing = fill && asked <= availableItems(problem) ? { ...problem, rules: null } : problem;
  const shorter = shorterThan(drawing, asked, outcome);
  if (isDecline(shorter)) throw refused(problem, shorter);
  const { decision, rank, served } = shorter;
  if (served >= asked) return decision;
  if (rank >= asked && !('k' in size)) {
    throw refused(problem, { reason: 'A mean size at the rank is too costly.', tooExpensive: true });
  }
  if (truncate) return { ...decision, truncated: true };
  if (drawing === problem) throw tooLarge(problem, asked, shorter);
  if (problem.needsProbabilities) {
    const detail = 'These slates need filling, and a filled one has no known probability. Use method sequential.';
    throw new DppError('invalid_request', detail);
  }
  const filled = filledUp(problem, asked, decision);
  if (isDecline(filled)) throw refused(problem, filled);
  return filled;
}

function shorterThan(problem: Problem, asked: number, refusal: Refusal): Shorter | Refusal {
  const room = roomIn(refusal);
  if (room !== undefined) return largestServed(problem, room);
  // Past the size that a kernel was chosen for, slates grow too costly well before they grow impossible.
  const { size, method, truncate, fill, pinned, maxK = DEFAULT_MAX_K } = problem;
  const beyond = 'k' in size && isExact(method) && asked + pinned.length > maxK && !refusal.rare && !refusal.error;
  if (!(truncate || fill) || !beyond) return refusal;
  const k = largestAffordable(problem, asked);
  if (!k || k + pinned.length < maxK / 2) return refusal;
  const decision = attemptVariant(problem, { size: { k } });
  return isDecline(decision) ? refusal : { decision, rank: asked, served: k };
}

function refused(problem: Problem, refusal: Refusal): DppError {
  return refusal.error ?? new DppError('too_expensive', `${refusal.reason}${adviceOnCost(problem, refusal)}`);
}

function tooLarge(problem: Problem, asked: number, { rank, served }: Shorter): DppError {
  const { pinned, unlike, include, pool, size, similarity } = problem;
  const [items, possible, largestK] = [availableItems(problem), rank, served].map((free) => free + pinned.length);
  const tooFew = asked + pinned.length > items;
  const others = unlike.length > 0 ? 'the others and those in unlike' : 'the others';
  const cause = tooFew
    ? `There are only ${items} items to choose from${possible < items ? `, of which a slate can hold ${possible}` : ''}.`
    : `No slate of more than ${possible} items is possible: beyond that, every item is a duplicate or a combination of ${others}.`;
  const affordable = largestK < possible ? ` The work limit allows ${largestK}.` : '';
  const rounded = tooFew || possible > 2 ? '' : ROUNDED;
  const spanned = rank + include.length >= similarity.mostRank;
  const pooled = pool ? ` That is with a pool of ${pool}; a larger one offers more.` : '';
  const bound = spanned ? ` Under this kernel the limit is the vectors' ${similarity.mostRank} dimensions.` : pooled;
  const fills = !tooFew && 'k' in size && !problem.needsProbabilities;
  const ways = ` ${largestK > 0 ? 'Ask for fewer, or set' : 'For an empty slate, set'} shortfall to truncate${fills ? ' or fill' : ''}.`;
  const detail =
    cause + rounded + affordable + bound + ways + (tooFew ? '' : adviceOnRank(problem, asked + pinned.length));
  return new DppError(tooFew ? 'not_enough_items' : 'k_exceeds_rank', detail, { largestK });
}
