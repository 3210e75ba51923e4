import { settleSimilarity } from '../dpp/kernel/settle.js';
import { Similarity, type SimilaritySpec } from '../dpp/kernel/similarity.js';
import { seededRandom, shuffle } from '../dpp/numbers/random.js';
import { DEFAULT_MAX_K } from '../dpp/options.js';
import type { Decision } from '../dpp/planner/cheapest.js';
import { decide } from '../dpp/planner/planner.js';
import type { Prepared } from '../dpp/prepare.js';
import { Budget } from '../dpp/work/budget.js';
import { loopCost } from '../dpp/work/cost.js';
import type { Host } from '../dpp/work/host.js';
import type { Limits } from '../limits.js';
import { scratch } from '../linalg/workspace.js';
import type { ItemTable } from '../store/items/table.js';
import { inlineItems } from './inline-items.js';
import { problemOf } from './problem.js';
import { SlateWriter } from './slates.js';
import type { Explanation, SampleRequest, SampleResponse } from './types.js';

export interface OpenDataset {
  name: string;
  version: number;
  revision?: number;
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

  return scratch(() => {
    const source = { items, similarity: new Similarity(items, spec), prepared: dataset?.prepared ?? null };
    const problem = problemOf(source, request, limits, budget);
    const decision = decide(problem);
    const { plan, perSlate, truncated } = decision;
    const { scoreOf, count } = problem;
    const probabilities = request.withProbabilities ? plan.probabilities : undefined;
    const { from, to } = range ?? { from: 0, to: count };
    host.beforeWork(perSlate * (to - from));

    const writer = new SlateWriter(items, problem.include, request.withMetadata === true, count);
    for (let index = from; index < to; index++) {
      host.beforeWork(0);
      const random = seededRandom(request.seed, index);
      const { rows, trials } = scratch(() => plan.draw(random));
      if (!plan.ordered) {
        shuffle(rows, random);
        if (scoreOf) rows.sort((a, b) => scoreOf(b) - scoreOf(a));
      }
      writer.add({ rows, trials }, probabilities?.of(rows));
    }
    return {
      dataset: dataset?.name,
      version: dataset?.version,
      revision: dataset?.revision,
      method: plan.method,
      exact: plan.exact,
      seed: request.seed,
      alpha: request.alpha ?? representable(plan.logAlpha),
      truncated,
      plan: request.explain ? explanationOf(decision) : undefined,
      samples: writer.slates,
    };
  });
}

function explanationOf({ chosen, bids }: Decision): Explanation {
  return { strategy: chosen.strategy, seconds: chosen.seconds ?? 0, considered: bids.filter((bid) => bid !== chosen) };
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
