// What a refusal suggests. Each suggestion is a changed problem that the strategies were asked about.
import { type Problem, typicalSize } from '../problem.js';
import { isDecline } from '../work/decline.js';
import { attemptVariant } from './attempt.js';
import { survey } from './cheapest.js';

/** A tentative offer is built to check a suggestion only if it is this cheap, so that a refusal stays quick. */
const CHECKED_SET_UP = 0.5;
const CHECKED_SLATE = 0.05;

function accepts(problem: Problem, change: Partial<Problem>): boolean {
  const variant = { ...problem, ...change, budget: problem.budget.fresh() };
  const offers = survey(variant).offers.map(({ offer }) => offer);
  const { size, count, budget, itemSeconds } = variant;
  const writing = (typicalSize(size) + 1) * itemSeconds;
  // Twice the prediction covers the worst case of an offer that needs no pilot trials.
  const certain = offers.some(
    ({ tentative, setUp, perSlate }) => !tentative && budget.affords(2 * (setUp + count * (perSlate + writing))),
  );
  if (certain && 'k' in size) return true;
  const cheap = offers.some(({ setUp, perSlate }) => setUp <= CHECKED_SET_UP && perSlate <= CHECKED_SLATE);
  return cheap && !isDecline(attemptVariant(problem, change));
}

/** The first of `from / ratio`, `from / ratio²`, … that passes. */
function shrunk(from: number, ratio: number, passes: (value: number) => boolean): number | undefined {
  for (let value = Math.floor(from / ratio); value >= 1; value = Math.floor(value / ratio)) {
    if (passes(value)) return value;
  }
  return undefined;
}

export function adviceOnCost(problem: Problem): string {
  const { size, include, count, method, needsProbabilities, maxK, ground } = problem;
  const ways: string[] = [];
  const fewer = shrunk(count, 10, (value) => accepts(problem, { count: value }));
  if (fewer) ways.push(`a count of ${fewer}`);
  if (problem.steps !== undefined && accepts(problem, { steps: undefined })) ways.push('the default steps');
  const plain = needsProbabilities && accepts(problem, { needsProbabilities: false });
  if (plain) ways.push('leaving withProbabilities out');

  const using = (other: Problem['method']): boolean =>
    other !== method && accepts(problem, { method: other, window: undefined, steps: undefined });
  const exact = method !== 'greedy' && method !== 'mcmc';
  if (exact && using('auto')) ways.push('method auto');
  if (ways.length === 0) {
    const from = 'logAlpha' in size ? 2 * typicalSize(size) : typicalSize(size);
    const smaller = shrunk(from, 2, (k) => accepts(problem, { size: { k } }));
    if (smaller) ways.push(`a k of ${smaller + include.length}${'k' in size ? '' : ' as the size'}`);
  }
  const approximate = 'k' in size && !needsProbabilities ? (['greedy', 'mcmc'] as const).filter(using) : [];
  if (approximate.length > 0) ways.push(`method ${approximate.join(' or ')} (not exact)`);

  const wanted = typicalSize(size) + include.length;
  const unprepared = exact && !plain && 'k' in size && ground.state?.kind === 'nystrom' && wanted > (maxK ?? wanted);
  const limit = unprepared
    ? ` The dataset was prepared for slates of ${maxK}; another maxK needs a new registration.`
    : '';
  return (ways.length > 0 ? ` It would be answered with ${ways.join(', or with ')}.` : '') + limit;
}

export function adviceOnRank({ maxK, similarity }: Problem, k: number): string {
  const how = maxK === undefined ? 'set' : 'register the dataset again with';
  const narrower = maxK !== undefined && k > maxK ? `a maxK of ${k} and no bandwidth` : 'a smaller bandwidth';
  const rbf =
    similarity.spec.type === 'precomputed'
      ? ''
      : ` If that many items differ, so does the rbf kernel with ${narrower}.`;
  return ` For more, ${how} a ridge, which makes any size possible.${rbf}`;
}
