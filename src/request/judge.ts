// The probabilities that a plan gives to any slate, and not only to one that it drew.
import { Kernel, positionOf, weightedSpec } from '../dpp/kernel/kernel.js';
import { PivotedCholesky } from '../dpp/kernel/pivoted-cholesky.js';
import { PLANNING_STREAM, seededRandom } from '../dpp/numbers/random.js';
import type { Decision } from '../dpp/planner/cheapest.js';
import type { Problem } from '../dpp/problem.js';
import type { Plan, Probabilities } from '../dpp/strategy.js';
import { loopCost } from '../dpp/work/cost.js';
import { DppError } from '../errors.js';
import { scratch } from '../linalg/workspace.js';

/** Takes a whole slate, pinned items too, with −1 for an unknown id. The log of an impossible slate is −∞. */
type Judge = (rows: number[]) => Probabilities;

export function judgeOf(problem: Problem, { plan }: Decision): Judge {
  const { probabilities, method } = plan;
  if (!probabilities) throw new Error(`A plan of ${method} was made for probabilities, and has none.`);
  const { pinned, repulsion } = problem;
  if (method === 'sequential' || repulsion !== undefined) return stepJudge(pinned, probabilities.of);
  const free = method === 'top-k' ? probabilities.of : dppJudge(problem, plan, probabilities);
  const isPinned = new Set(pinned);
  return (rows) => {
    const distinct = [...new Set(rows)];
    const others = distinct.filter((row) => !isPinned.has(row));
    const { inclusion, logProbability } = free(others);
    const chances = new Map(others.map((row, at) => [row, inclusion[at]]));
    const whole = distinct.length === rows.length && rows.length - others.length === pinned.length;
    return { inclusion: rows.map((row) => chances.get(row) ?? 1), logProbability: whole ? logProbability : -Infinity };
  };
}

/** The slate is a list in the order of choice, which begins with the pinned items. */
function stepJudge(pinned: number[], free: Judge): Judge {
  return (rows) => {
    const wrong = pinned.findIndex((row, at) => rows[at] !== row);
    if (wrong >= 0) return { inclusion: [], steps: rows.map((_, at) => Number(at < wrong)), logProbability: -Infinity };
    const rest = rows.slice(pinned.length);
    const known = rest.includes(-1) ? rest.slice(0, rest.indexOf(-1)) : rest;
    const { steps = [], logProbability } = free(known);
    return {
      inclusion: [],
      steps: rows.map((_, at) => (at < pinned.length ? 1 : (steps[at - pinned.length] ?? 0))),
      logProbability: known === rest ? logProbability : -Infinity,
    };
  };
}

/**
 * A plan may have capped steep weights, which keeps its likely slates right and not the others. So it is asked about
 * one slate that it drew, and any other follows from the ratio of their determinants.
 */
function dppJudge(problem: Problem, plan: Plan, source: NonNullable<Plan['probabilities']>): Judge {
  const { of: drawn, inclusionOf: inclusions = (rows) => drawn(rows).inclusion } = source;
  const { ground, restriction, size } = problem;
  const reference = scratch(() => plan.draw(seededRandom(0, PLANNING_STREAM))).rows;
  const fixed = 'k' in size || plan.logAlpha === undefined;
  const logMass = (rows: number[]): number =>
    logDeterminant(problem, rows) + (fixed ? 0 : rows.length * (plan.logAlpha ?? 0));
  const logNormalizer = logMass(reference) - drawn(reference).logProbability;
  if (!Number.isFinite(logNormalizer)) {
    throw new DppError('invalid_kernel', 'The items are too nearly alike for a probability to be computed.');
  }
  const isFree = (row: number): boolean => row >= 0 && ground.has(row) && !restriction?.rows.has(row);
  const known = new Map<number, number>();
  function inclusionOf(row: number): number {
    const possible = isFree(row) && (!fixed || reference.length > 0);
    const chance = known.get(row) ?? (possible && logMass([row]) > -Infinity ? inclusions([row])[0] : 0);
    known.set(row, chance);
    return chance;
  }
  return (rows) => {
    const possible = rows.every(isFree) && (!fixed || rows.length === reference.length);
    const logProbability = possible ? Math.min(0, logMass(rows) - logNormalizer) : -Infinity;
    return { inclusion: rows.map(inclusionOf), logProbability };
  };
}

/** Of L among these rows of the ground set, given the included and seen items. */
function logDeterminant({ similarity, ground, restriction, budget }: Problem, rows: number[]): number {
  if (rows.length === 0) return 0;
  budget.require(loopCost(rows.length ** 3 / 8), `The probability of a slate of ${rows.length} items`);
  const { spec } = ground;
  const logWeight = rows.reduce((total, row) => total + (spec.logWeights?.[positionOf(spec, row)] ?? 0), 0);
  return scratch(() => {
    const unweighted = { ...weightedSpec(Int32Array.from(rows), null), pivots: restriction?.included ?? null };
    const taken = new PivotedCholesky(new Kernel(similarity, unweighted), rows.length, budget).take(rows.length);
    return taken.length < rows.length ? -Infinity : taken.reduce((total, { logMass }) => total + logMass, logWeight);
  });
}
