import { positionOf } from '../dpp/kernel/kernel.js';
import { settleSimilarity } from '../dpp/kernel/settle.js';
import { Similarity, type SimilaritySpec } from '../dpp/kernel/similarity.js';
import { seededRandom, shuffle } from '../dpp/numbers/random.js';
import { DEFAULT_MAX_K } from '../dpp/options.js';
import { type Solution, solve } from '../dpp/planner/planner.js';
import type { Prepared } from '../dpp/prepare.js';
import { topK } from '../dpp/samplers/top-k/strategy.js';
import { Budget } from '../dpp/work/budget.js';
import { loopCost } from '../dpp/work/cost.js';
import type { Host } from '../dpp/work/host.js';
import type { Limits } from '../limits.js';
import { scratch } from '../linalg/workspace.js';
import type { ItemTable } from '../store/items/table.js';
import { groundOf } from './ground.js';
import { inlineItems } from './inline-items.js';
import { problemOf } from './problem.js';
import { SlateWriter, writingCost } from './slates.js';
import type { SampleRequest, SampleResponse } from './types.js';

export interface OpenDataset {
  name: string;
  version: number;
  items: ItemTable;
  prepared: Prepared;
}

/**
 * Answers a request that `checkRequest` has passed; `dataset` is null for inline items. Slate i depends only on the
 * seed and on i, so the slates of different ranges can be drawn apart and joined.
 */
export function answer(
  dataset: OpenDataset | null,
  request: SampleRequest & { seed: number },
  limits: Limits,
  host: Host,
  range?: { from: number; to: number },
): SampleResponse {
  const budget = new Budget(limits.workSeconds, host);
  const ids = (request.candidates?.length ?? 0) + (request.exclude?.length ?? 0) + (request.include?.length ?? 0);
  budget.spend(loopCost(100 * ids), 'Looking up the ids');
  const { items, spec } = dataset
    ? { items: dataset.items, spec: dataset.prepared.similarity }
    : readInline(request, limits, budget);
  const { ground, listed } = groundOf(items, dataset?.prepared ?? null, request, budget);
  const problem = problemOf(items, ground, request);
  const scores = listed?.scores;
  const scoreOf = listed && scores ? (row: number): number => scores[positionOf(listed, row)] : null;

  return scratch(() => {
    const landmarks = dataset ? dataset.prepared.fixedLandmarks : request.landmarks;
    const context = { similarity: new Similarity(items, spec), budget, mostItems: limits.k, landmarks };
    const solution: Omit<Solution, 'method'> & Pick<SampleResponse, 'method'> =
      request.diversity === 0 && scoreOf
        ? { ...topK(problem, request.k ?? 0, scoreOf), method: 'top-k' }
        : solve(context, problem);
    const { method, logAlpha, truncated } = solution;
    const probabilities = request.withProbabilities ? solution.probabilities : undefined;

    const size = request.k ?? request.expectedSize ?? solution.meanSize ?? 0;
    const { withMetadata = false } = request;
    const cost = solution.cost + (probabilities?.cost ?? 0) + writingCost(size, withMetadata);
    const { from, to } = range ?? { from: 0, to: problem.count };
    budget.require(cost * problem.count, problem.count > 1 ? `Drawing ${problem.count} slates` : 'Drawing this slate');
    host.beforeWork(cost * (to - from));

    const writer = new SlateWriter(items, problem.include, withMetadata, problem.count);
    for (let index = from; index < to; index++) {
      host.beforeWork(0);
      const random = seededRandom(request.seed, index);
      const { rows, trials } = scratch(() => solution.draw(random));
      if (method !== 'greedy' && method !== 'top-k') {
        shuffle(rows, random);
        if (scoreOf) rows.sort((a, b) => scoreOf(b) - scoreOf(a));
      }
      writer.add({ rows, trials }, probabilities?.of(rows));
    }
    const exact = method !== 'greedy' && method !== 'mcmc';
    const alpha = request.alpha ?? representable(logAlpha);
    return {
      dataset: dataset?.name,
      version: dataset?.version,
      method,
      exact,
      seed: request.seed,
      alpha,
      truncated,
      samples: writer.slates,
    };
  });
}

/** Under very steep weights α lies outside the range of float64. */
function representable(logAlpha: number | undefined): number | undefined {
  return logAlpha !== undefined && Math.abs(logAlpha) < 700 ? Math.exp(logAlpha) : undefined;
}

function readInline(
  request: SampleRequest,
  limits: Limits,
  budget: Budget,
): { items: ItemTable; spec: SimilaritySpec } {
  const given = request.items ?? [];
  const first = given[0];
  const dimensions = (Array.isArray(first) ? first : first?.vector)?.length ?? 0;
  budget.spend(loopCost(given.length * (200 + 2 * dimensions)), 'Reading the items');
  const items = inlineItems(given, request, limits);
  const maxK = request.maxK ?? Math.max(DEFAULT_MAX_K, Math.ceil(request.k ?? request.expectedSize ?? 0));
  return { items, spec: settleSimilarity(items, { ...request, maxK }, budget).spec };
}
