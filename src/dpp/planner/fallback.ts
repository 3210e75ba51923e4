import type { Problem } from '../problem.js';
import { isDecline } from '../work/decline.js';
import { attemptVariant, type Refusal } from './attempt.js';
import type { Decision } from './cheapest.js';

/** The affordable method that is nearest to one that was refused, or null. A mean size becomes a fixed one. */
export function fallBack(problem: Problem, { rank }: Refusal): Decision | null {
  const { size, method, rules, needsProbabilities } = problem;
  if ('logAlpha' in size || method === 'sequential' || method === 'top-k') return null;
  const k = 'k' in size ? size.k : Math.round(size.expectedSize);
  // The chain tends to the very same law, so it shares that law's rank and its trouble with rules.
  const chain = rank === undefined && !rules && !needsProbabilities && method !== 'mcmc' && method !== 'greedy';
  for (const other of chain ? (['mcmc', 'sequential'] as const) : (['sequential'] as const)) {
    const outcome = attemptVariant(problem, { method: other, size: { k }, steps: undefined });
    if (!isDecline(outcome)) return outcome;
  }
  return null;
}
