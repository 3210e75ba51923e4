import { createHash } from 'node:crypto';
import { KernelShape, type KernelSpec, weightedSpec } from '../dpp/kernel/kernel.js';
import type { Similarity } from '../dpp/kernel/similarity.js';
import { shareable } from '../dpp/numbers/shared.js';
import { logWeightsOf, type Prepared } from '../dpp/prepare.js';
import type { GroundSet } from '../dpp/problem.js';
import type { Budget } from '../dpp/work/budget.js';
import { loopCost } from '../dpp/work/cost.js';
import type { ItemTable } from '../store/items/table.js';
import { type Candidates, candidatesOf } from './candidates.js';
import { invalid } from './check.js';
import { compileFilter } from './filter.js';
import type { SampleRequest } from './types.js';

/** The slates that a cached state is expected to serve. */
const CACHED_DRAWS = 20;

/** The items that a request draws from, with their weights; and the listed items before any filter. */
export function groundOf(
  items: ItemTable,
  similarity: Similarity,
  prepared: Prepared | null,
  request: SampleRequest,
  budget: Budget,
): { ground: GroundSet; listed: Candidates | null } {
  const listed = candidatesOf(items, request);
  const { filter, diversity, count = 1 } = request;
  if (diversity !== undefined && !listed?.scores && listed?.rows.length !== 0) {
    throw invalid('diversity weighs scores against variety, so it needs candidates or items with scores.');
  }
  const test = filter !== undefined && Object.keys(filter).length > 0 ? compileFilter(filter) : null;
  const groundSet = (spec: KernelSpec, key: string | null): GroundSet => ({
    shape: new KernelShape(similarity, spec.rows?.length ?? items.vectors.count),
    weighted: spec.logWeights !== null,
    spec,
    key,
    draws: key ? CACHED_DRAWS : count,
  });
  if (listed || !prepared) {
    const all = listed ?? { rows: null, logWeights: logWeightsOf(items) };
    const spec = test ? filtered(items, all, test, budget) : weightedSpec(all.rows, all.logWeights);
    return { ground: groundSet(spec, null), listed };
  }
  const { state } = prepared;
  if (!test) return { ground: { ...groundSet(state.kernel, 'all'), state }, listed };
  const key = `filter ${createHash('sha256').update(JSON.stringify(filter)).digest('base64')}`;
  const spec = budget.remember(key, () => filtered(items, state.kernel, test, budget));
  return { ground: groundSet(spec, key), listed };
}

function filtered(
  items: ItemTable,
  { rows, logWeights }: Pick<KernelSpec, 'rows' | 'logWeights'>,
  { matches, tests }: ReturnType<typeof compileFilter>,
  budget: Budget,
): KernelSpec {
  const size = rows?.length ?? items.vectors.count;
  budget.spend(loopCost(size * (500 + 20 * tests)), `Filtering ${size} items`);
  const passed: number[] = [];
  for (let position = 0; position < size; position++) {
    if (position % 1024 === 0) budget.host.beforeWork(0);
    if (matches(items.metadataOf(rows ? rows[position] : position))) passed.push(position);
  }
  const keptRows = shareable<Int32Array>(Int32Array, passed.length);
  const keptWeights = logWeights && shareable<Float64Array>(Float64Array, passed.length);
  passed.forEach((position, at) => {
    keptRows[at] = rows ? rows[position] : position;
    if (keptWeights && logWeights) keptWeights[at] = logWeights[position];
  });
  return weightedSpec(keptRows, keptWeights);
}
