import { seededRandom } from '../dpp/numbers/random.js';
import type { Decision } from '../dpp/planner/cheapest.js';
import { decide } from '../dpp/planner/planner.js';
import { type Problem, typicalSize } from '../dpp/problem.js';
import type { Best, Query } from '../dpp/scan/best.js';
import { Budget } from '../dpp/work/budget.js';
import type { Host } from '../dpp/work/host.js';
import type { Limits } from '../limits.js';
import { scratch } from '../linalg/workspace.js';
import type { ItemTable } from '../store/items/table.js';
import { namedBy } from './named.js';
import { orderCost, ordered } from './order.js';
import { problemOf } from './problem.js';
import { queryFor } from './query.js';
import { select } from './selection.js';
import { SlateWriter } from './slates.js';
import { type OpenDataset, sourceOf } from './source.js';
import type { Explanation, SampleRequest, SampleResponse, Slate } from './types.js';
import { withCauses } from './warnings.js';

export type { OpenDataset };

type Range = { from: number; to: number };

/**
 * Answers a request that `checkRequest` has passed; `dataset` is null for inline items. Slate i depends only on the
 * seed and on i, so the slates of different ranges can be drawn apart and joined. `best` is what `bestRows` gave for
 * the request's `queryOf`, where the caller has scanned for many requests at once.
 */
export function answer(
  dataset: OpenDataset | null,
  request: SampleRequest & { seed: number },
  limits: Limits,
  host: Host,
  range?: Range,
  best?: Best,
): SampleResponse {
  const budget = new Budget(limits.workSeconds, host);
  const source = sourceOf(dataset, request, limits, budget);
  const named = namedBy(source, request, budget);
  return scratch(() => {
    const { problem, warnings, causes } = problemOf(source, named, request, limits, budget, best);
    const decision = withCauses(causes, () => decide(problem));
    const { plan } = decision;
    const { slates, truncated, filled } = drawSlates(named.lookup.items, problem, decision, request, range);
    return {
      dataset: dataset?.name,
      version: dataset?.version,
      revision: dataset?.revision,
      method: plan.method,
      exact: plan.exact,
      seed: request.seed,
      alpha: request.alpha ?? representable(plan.logAlpha),
      truncated: decision.truncated ?? truncated,
      filled,
      skipped: named.lookup.skipped,
      warnings: warnings.length > 0 ? warnings : undefined,
      plan: request.explain ? explanationOf(decision) : undefined,
      samples: slates,
    };
  });
}

/** The scan of the dataset that `answer` would make for this request, or null. It refuses as `answer` would. */
export function queryOf(dataset: OpenDataset, request: SampleRequest, limits: Limits, host: Host): Query | null {
  if (request.candidates || (!request.query && !request.like)) return null;
  const budget = new Budget(limits.workSeconds, host);
  const { scoring, excluded } = namedBy(sourceOf(dataset, request, limits, budget), request, budget);
  return scoring && queryFor(scoring, select(dataset.items, request.filter, budget, true), excluded);
}

function drawSlates(
  items: ItemTable,
  problem: Problem,
  { plan, perSlate }: Decision,
  request: SampleRequest & { seed: number },
  { from, to }: Range = { from: 0, to: problem.count },
): { slates: Slate[]; truncated?: boolean; filled?: number } {
  const { budget, count, size } = problem;
  const { order, seed } = request;
  const ordering = orderCost(problem, order, plan.meanSize ?? typicalSize(size));
  if (ordering > 0) budget.require(count * ordering, 'The order spread');
  budget.host.beforeWork((perSlate + ordering) * (to - from));
  const probabilities = request.withProbabilities ? plan.probabilities : undefined;
  const writer = new SlateWriter(items, problem, request);
  let truncated: boolean | undefined;
  let filled = 0;
  for (let index = from; index < to; index++) {
    budget.host.beforeWork(0);
    const random = seededRandom(seed, index);
    const draw = scratch(() => plan.draw(random));
    const shown = plan.ordered && !order ? draw.rows : ordered(problem, draw, order, random);
    writer.add(draw, shown, probabilities?.of(draw.rows));
    truncated ||= draw.truncated;
    filled = Math.max(filled, draw.filled ?? 0);
  }
  return { slates: writer.slates, truncated, filled: filled || undefined };
}

function explanationOf({ chosen, bids }: Decision): Explanation {
  return { strategy: chosen.strategy, seconds: chosen.seconds ?? 0, considered: bids.filter((bid) => bid !== chosen) };
}

/** Under very steep weights α lies outside the range of float64. */
export function representable(logAlpha: number | undefined): number | undefined {
  return logAlpha !== undefined && Math.abs(logAlpha) < 700 ? Math.exp(logAlpha) : undefined;
}
