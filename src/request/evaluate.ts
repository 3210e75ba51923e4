// What a request would make of given slates: their probabilities, and how varied they are.
import { compared, correlations } from '../dpp/kernel/likeness.js';
import { decide } from '../dpp/planner/planner.js';
import type { Problem } from '../dpp/problem.js';
import type { Probabilities } from '../dpp/strategy.js';
import { Budget } from '../dpp/work/budget.js';
import { blockCost } from '../dpp/work/cost.js';
import type { Host } from '../dpp/work/host.js';
import type { Limits } from '../limits.js';
import { scratch } from '../linalg/workspace.js';
import { representable } from './answer.js';
import { checkRequest } from './check.js';
import { judgeOf } from './judge.js';
import { namedBy } from './named.js';
import { problemOf } from './problem.js';
import { itemWriter } from './slates.js';
import { type OpenDataset, sourceOf } from './source.js';
import type { EvaluatedSlate, EvaluateRequest, EvaluateResponse } from './types.js';
import { withCauses } from './warnings.js';

const BLOCK = 256;
const REORDERED = 'order is ignored here: each slate is taken to be in the order of choice. Sort logged items by step.';

/** Probabilities are wanted unless the request turns them off, as it must for a method that has none. */
function asSample(request: EvaluateRequest): EvaluateRequest {
  return { ...request, count: request.slates.length || 1, withProbabilities: request.withProbabilities ?? true };
}

/** What `checkRequest` is to `answer`. */
export function checkEvaluation(request: EvaluateRequest, limits: Limits): void {
  checkRequest(asSample(request), limits);
}

/** Answers a request that `checkEvaluation` has passed; `dataset` is null for inline items. It needs no seed. */
export function evaluate(
  dataset: OpenDataset | null,
  given: EvaluateRequest,
  limits: Limits,
  host: Host,
): EvaluateResponse {
  const request = asSample(given);
  const budget = new Budget(limits.workSeconds, host);
  const source = sourceOf(dataset, request, limits, budget);
  const named = namedBy(source, request, budget, request.slates);
  const { items } = named.lookup;
  return scratch(() => {
    const { problem, warnings, causes } = problemOf(source, named, request, limits, budget);
    if (request.order && request.withProbabilities && problem.method === 'sequential') warnings.push(REORDERED);
    const { dimensions } = problem.plainSimilarity;
    const measuring = request.slates.reduce((total, { length }) => total + blockCost(length, length, dimensions), 0);
    budget.spend(measuring + request.slates.length * 1e-5, 'Measuring the slates');
    const decision = request.withProbabilities ? withCauses(causes, () => decide(problem)) : null;
    if (decision) host.beforeWork(decision.perSlate * request.slates.length);
    const judge = decision && judgeOf(problem, decision);
    const write = itemWriter(items, problem, request);

    const slates = request.slates.map((ids): EvaluatedSlate => {
      host.beforeWork(0);
      const rows = ids.map((id) => items.rowOf(String(id)));
      const chances: Probabilities | undefined = judge?.(rows);
      const entries = rows.map((row, at) => {
        const item = row < 0 ? { id: String(ids[at]) } : write(row);
        if (chances?.steps) return { ...item, stepProbability: chances.steps[at] };
        return chances ? { ...item, inclusionProbability: chances.inclusion[at] } : item;
      });
      const logProbability = chances && (chances.logProbability > -Infinity ? chances.logProbability : null);
      const known = Int32Array.from(rows).filter((row) => row >= 0);
      return { items: entries, logProbability, ...distancesOf(problem, known) };
    });
    return {
      dataset: dataset?.name,
      version: dataset?.version,
      revision: dataset?.revision,
      method: decision?.plan.method,
      alpha: request.alpha ?? representable(decision?.plan.logAlpha),
      truncated: decision?.truncated,
      skipped: named.lookup.skipped,
      warnings: warnings.length > 0 ? warnings : undefined,
      slates,
    };
  });
}

/** The least and the mean of 1 − c over the pairs, of which a slate of fewer than two items has none. */
function distancesOf(
  { plainSimilarity, budget }: Problem,
  rows: Int32Array,
): Pick<EvaluatedSlate, 'minDistance' | 'meanDistance'> {
  const n = rows.length;
  if (n < 2) return { minDistance: null, meanDistance: null };
  let [least, total] = [1, 0];
  const measure = (first: number, second: number): void => {
    const [a, b] = [first, second].map((start) => compared(plainSimilarity, rows.subarray(start, start + BLOCK)));
    const { data, rows: height, cols } = correlations(plainSimilarity, a, b);
    for (let i = 0; i < height; i++) {
      for (let j = first === second ? i + 1 : 0; j < cols; j++) {
        const distance = 1 - Math.min(1, Math.max(0, data[i * cols + j]));
        least = Math.min(least, distance);
        total += distance;
      }
    }
  };
  for (let first = 0; first < n; first += BLOCK) {
    budget.host.beforeWork(0);
    for (let second = first; second < n; second += BLOCK) scratch(() => measure(first, second));
  }
  return { minDistance: least, meanDistance: total / ((n * (n - 1)) / 2) };
}
