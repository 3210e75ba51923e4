// What a refusal suggests. Each suggestion is a changed problem that the strategies were asked about.
import { DEFAULT_LIMITS } from '../../limits.js';
import { isExact } from '../options.js';
import { type Problem, typicalSize } from '../problem.js';
import { isDecline } from '../work/decline.js';
import { attempt, type Refusal } from './attempt.js';
import { survey } from './cheapest.js';

/** A tentative offer is built to check a suggestion only if it is this cheap, under the default limit, so that a refusal stays quick. */
const CHECKED_SET_UP = 1;
const CHECKED_SLATE = 0.5;
/** A suggested k is within this ratio of one that was not accepted. */
const NEAR = 1.15;
/** Advice settles for a rougher k once the pilot trials that refine it have taken this much predicted work. */
const ADVICE_SECONDS = 0.25;

/** `charge` is told the predicted work of building an offer, where one had to be built. */
function accepts(problem: Problem, change: Partial<Problem>, charge?: (seconds: number) => void): boolean {
  function planned(): boolean {
    const budget = problem.budget.fresh();
    const outcome = attempt({ ...problem, ...change, budget });
    charge?.(budget.used);
    return !isDecline(outcome);
  }

  const variant = { ...problem, ...change, budget: problem.budget.fresh() };
  const offers = survey(variant).offers.map(({ offer }) => offer);
  const { size, count, budget, itemSeconds, rules, needsProbabilities, method } = variant;
  const writing = (typicalSize(size) + 1) * itemSeconds;
  // Twice the prediction covers the worst case of an offer that needs no pilot trials.
  const certain = offers.some(
    ({ tentative, setUp, perSlate }) => !tentative && budget.affords(2 * (setUp + count * (perSlate + writing))),
  );
  // An offer's costs leave out the rules and the probabilities. Planning `sequential` draws nothing, so it is quick.
  if (method === 'sequential') return offers.length > 0 && planned();
  if (certain && 'k' in size && !rules && !needsProbabilities) return true;
  const scale = Math.min(1, budget.limit / DEFAULT_LIMITS.workSeconds);
  const cheap = offers.some(
    ({ setUp, perSlate }) => setUp <= scale * CHECKED_SET_UP && perSlate <= scale * CHECKED_SLATE,
  );
  return cheap && planned();
}

/** The first of `from / ratio`, `from / ratio²`, … that passes. */
function shrunk(from: number, ratio: number, passes: (value: number) => boolean): number | undefined {
  for (let value = Math.floor(from / ratio); value >= 1; value = Math.floor(value / ratio)) {
    if (passes(value)) return value;
  }
  return undefined;
}

/** A k below `refused` that is accepted, and is as near the largest as `patience` seconds of work can tell. */
export function largestAffordable(problem: Problem, refused: number, patience = Infinity): number | undefined {
  let low = shrunk(refused, 2, (k) => accepts(problem, { size: { k } }));
  if (low === undefined) return undefined;
  let spent = 0;
  const charge = (seconds: number): void => {
    spent += seconds;
  };
  for (let high = Math.min(refused, 2 * low + 2); high > Math.max(low + 1, NEAR * low) && spent < patience; ) {
    const middle: number = Math.floor((low + high) / 2);
    if (accepts(problem, { size: { k: middle } }, charge)) low = middle;
    else high = middle;
  }
  return low;
}

export function adviceOnCost(problem: Problem, { rare }: Refusal): string {
  const { size, pinned, count, method, needsProbabilities, pool } = problem;
  const ways: string[] = [];
  const fewer = !rare && shrunk(count, 10, (value) => accepts(problem, { count: value }));
  if (fewer) ways.push(`a count of ${fewer}`);
  if (problem.steps !== undefined && accepts(problem, { steps: undefined })) ways.push('the default steps');
  const plain = needsProbabilities && accepts(problem, { needsProbabilities: false });
  if (plain) ways.push('withProbabilities set to false');

  const using = (other: Problem['method']): boolean =>
    other !== method && accepts(problem, { method: other, window: undefined, steps: undefined });
  const exact = isExact(method);
  if (exact && !rare && using('auto')) ways.push('method auto');
  if (ways.length === 0 && !rare) {
    const from = 'logAlpha' in size ? 2 * typicalSize(size) : typicalSize(size);
    const smaller = largestAffordable(problem, from, ADVICE_SECONDS);
    if (smaller)
      ways.push(
        `a k of ${smaller + pinned.length}${'k' in size ? '' : ' as the size'}${pool ? ` and a pool of ${pool}` : ''}`,
      );
  }
  const approximate = 'k' in size ? approximateMethods(problem).filter(using) : [];
  if (approximate.length > 0) ways.push(`method ${approximate.join(' or ')} (not exact)`);
  const meanSized =
    'expectedSize' in size && accepts(problem, { method: 'sequential', size: { k: Math.round(size.expectedSize) } });
  if ((meanSized || approximate.includes('sequential')) && !problem.fallback) ways.push('fallback set to true');

  const preparing = exact && !plain && !rare && 'k' in size ? adviceOnMaxK(problem, size.k + pinned.length) : '';
  return (ways.length > 0 ? ` It would be answered with ${ways.join(', or with ')}.` : '') + preparing;
}

/** Only a new registration could try this out, so it promises nothing. */
function adviceOnMaxK({ maxK = Infinity, similarity, ground, mostItems }: Problem, k: number): string {
  const matters = similarity.spec.type === 'rbf' || ground.base?.state.kind === 'nystrom';
  if (!matters || k <= maxK || k > mostItems) return '';
  return ` The dataset was prepared for slates of ${maxK}. Registered again with a maxK of ${k}, it may serve these.`;
}

/** `sequential` and the top k do not condition on included items, so their problems cannot be put to the others. */
function approximateMethods({ method, needsProbabilities, rules }: Problem): Problem['method'][] {
  if (method === 'sequential' || method === 'top-k') return [];
  if (needsProbabilities) return ['sequential'];
  return rules ? ['sequential', 'greedy'] : ['sequential', 'greedy', 'mcmc'];
}

export function adviceOnRank({ maxK, similarity, unlike }: Problem, k: number): string {
  const weaker = unlike.some(({ strength }) => strength === 1) ? ' A strength below 1 in unlike uses up no rank.' : '';
  const how = maxK === undefined ? 'set' : 'register the dataset again with';
  const narrower = maxK !== undefined && k > maxK ? `a maxK of ${k} and no bandwidth` : 'a smaller bandwidth';
  const rbf =
    similarity.spec.type === 'precomputed'
      ? ''
      : ` Or, if that many items differ, use the rbf kernel with ${narrower}.`;
  const stored = maxK === undefined ? '' : ' Kernel options can be changed without a new upload.';
  return ` Method sequential, which fallback allows, is limited only by exact copies.${weaker} For more, ${how} a ridge, which makes any size possible.${rbf}${stored}`;
}
