// From a problem to its sampler. Every option of a request is a ground set with weights, or a conditioning.
import { DppError, type ErrorCode } from '../../errors.js';
import { flattenForSize } from '../kernel/flatten.js';
import { Kernel, positionOf } from '../kernel/kernel.js';
import { conditionOn, fold, NO_SHORTCUT, type Restriction } from '../kernel/restriction.js';
import type { Method } from '../options.js';
import { type Exact, type ExactMethod, exactSampler, type Goal } from '../samplers/exact.js';
import { greedySampler } from '../samplers/greedy/strategy.js';
import { mcmcSampler } from '../samplers/mcmc/strategy.js';
import { spectralCost } from '../state/build.js';
import type { Ground } from '../state/obtain.js';
import { loopCost } from '../work/cost.js';
import type { Context } from './strategy.js';

/** Sizes count the included items. */
export type Wanted = { k: number } | { expectedSize: number } | { alpha: number };

export interface Problem {
  ground: Ground;
  /** Dataset rows. Included ones need not be in the ground set. */
  include: number[];
  exclude: number[];
  wanted: Wanted;
  method: Method;
  count: number;
  /** Settle for the largest possible size instead of refusing. */
  truncate: boolean;
  needsProbabilities: boolean;
  window?: number;
  steps?: number;
}

/** It draws the items besides the included ones. */
export interface Solution extends Exact {
  truncated?: boolean;
}

/** A mean size can only approach the rank. */
const NEARLY_ALL = 1e-3;

function hasCode(error: unknown, ...codes: ErrorCode[]): error is DppError {
  return error instanceof DppError && codes.includes(error.code);
}

export function solve(context: Context, problem: Problem): Solution {
  const { ground, include, exclude, wanted } = problem;
  const barred = new Set([...include, ...exclude].map((row) => positionOf(ground.spec, row)));
  barred.delete(-1);
  const restriction = { included: conditionOn(context.similarity, include, context.budget), barred };
  if ('alpha' in wanted) return solveFor(context, problem, restriction, { logAlpha: Math.log(wanted.alpha) });

  const asked = 'k' in wanted ? wanted.k : wanted.expectedSize;
  for (let most = Infinity; ; ) {
    const free = Math.min(asked, most) - include.length;
    const atMost = Math.min(Math.floor(free) + 1, most - include.length);
    const goal =
      'k' in wanted || free === 0 ? { k: free } : { k: atMost, expectedSize: Math.min(free, atMost - NEARLY_ALL) };
    try {
      const solution = solveFor(context, problem, restriction, goal);
      return most < asked ? { ...solution, truncated: true } : solution;
    } catch (error) {
      if (!hasCode(error, 'not_enough_items', 'k_exceeds_rank')) throw error;
      most = error.extras.largestK ?? 0;
      if (most < asked && !problem.truncate) throw error;
    }
  }
}

function solveFor(context: Context, problem: Problem, restriction: Restriction, goal: Goal): Solution {
  const { ground, method } = problem;
  const size = ground.spec.rows?.length ?? context.similarity.items.vectors.count;
  const available = size - restriction.barred.size;
  if ('k' in goal ? goal.k === 0 : available === 0 || goal.logAlpha === -Infinity) return nothingToDraw(method);

  const restricted = restriction.included !== null || restriction.barred.size > 0;
  const folded = (): Ground => (restricted ? foldedGround(context, problem, size, restriction) : ground);
  if ('k' in goal && goal.k > available) throw notEnoughItems(context, problem, folded(), available);

  if (restricted && ground.key !== null && method !== 'greedy') {
    try {
      const solution = samplerFor(context, problem, ground, restriction, goal);
      if (context.budget.affords(solution.cost * problem.count)) return solution;
    } catch (error) {
      if (error !== NO_SHORTCUT && !hasCode(error, 'k_exceeds_rank', 'too_expensive')) throw error;
    }
  }
  return samplerFor(context, problem, folded(), null, goal);
}

function samplerFor(
  context: Context,
  problem: Problem,
  ground: Ground,
  restriction: Restriction | null,
  goal: Goal,
): Solution {
  const { method, count, needsProbabilities } = problem;
  if (method === 'greedy' || method === 'mcmc') {
    const { k } = goal as { k: number };
    if (method === 'greedy') return greedySampler(context, ground, k, problem.window);
    return mcmcSampler(context, ground, restriction, k, problem.steps);
  }
  const using = (chosen: ExactMethod, target: Goal): Exact =>
    exactSampler(context, { ground, restriction, goal: target, method: chosen, count, needsProbabilities });
  if (!needsProbabilities) return using(method, goal);

  requireDecomposable(context, ground);
  const spectral = using('spectral', goal);
  if (method === 'auto' || method === 'spectral') return spectral;
  const target = spectral.logAlpha === undefined ? goal : { logAlpha: spectral.logAlpha };
  return { ...using(method, target), probabilities: spectral.probabilities };
}

function foldedGround({ budget }: Context, problem: Problem, size: number, restriction: Restriction): Ground {
  const { ground, include, exclude, count } = problem;
  // The same items are often included again; a list of excluded ones seldom comes back.
  const key = ground.key && exclude.length === 0 ? `${ground.key} given ${include.join()}` : null;
  const spec = budget.remember(key, () => {
    budget.spend(loopCost(10 * size), 'Listing the remaining items');
    return fold(ground.spec, size, restriction);
  });
  return { spec, key, draws: key ? ground.draws : count };
}

function nothingToDraw(method: Method): Solution {
  return {
    method: method === 'auto' ? 'spectral' : method,
    cost: 0,
    draw: () => ({ rows: [] }),
    probabilities: { cost: 0, of: () => ({ inclusion: [], logProbability: 0 }) },
  };
}

export function tooFewItems(available: number, largestK: number): DppError {
  const distinct = largestK < available ? `, of which a slate can hold ${largestK}` : '';
  const detail = `There are only ${available} items to choose from${distinct}. Ask for fewer, or set shortfall to truncate.`;
  return new DppError('not_enough_items', detail, { largestK });
}

function notEnoughItems(
  { similarity, budget }: Context,
  problem: Problem,
  { spec }: Ground,
  available: number,
): DppError {
  const everyOne = available === 0 || problem.window !== undefined;
  const flat = everyOne ? null : flattenForSize(new Kernel(similarity, spec), available, budget);
  const included = problem.include.length;
  return tooFewItems(available + included, (flat && 'rank' in flat ? flat.rank : available) + included);
}

function requireDecomposable({ similarity, budget }: Context, { spec, state }: Ground): void {
  if (state && state.kind !== 'nystrom') return;
  const kernel = new Kernel(similarity, spec);
  if (budget.affords(spectralCost(kernel))) return;
  throw new DppError(
    'too_expensive',
    `Probabilities over ${kernel.size} items could only be estimated. They are exact for up to about 2,000 candidates, ` +
      'or for a whole linear or cosine dataset without a ridge. Give fewer candidates, or leave withProbabilities out.',
  );
}
