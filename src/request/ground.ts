import { KernelShape, type KernelSpec, positionOf, weightedSpec } from '../dpp/kernel/kernel.js';
import type { Similarity } from '../dpp/kernel/similarity.js';
import { shareable } from '../dpp/numbers/shared.js';
import type { Prepared } from '../dpp/prepare.js';
import type { GroundSet } from '../dpp/problem.js';
import type { Budget } from '../dpp/work/budget.js';
import { loopCost } from '../dpp/work/cost.js';
import type { Selection } from './selection.js';

/** The slates that a cached state is expected to serve. */
const CACHED_DRAWS = 20;
/** Up to this many items of a filter that is unlikely to recur are drawn from as candidates are, and nothing is kept. */
const MOST_UNCACHED = 2048;

/** The ground set of items that one request lists, less those that fail its filter. */
export function listedGround(
  similarity: Similarity,
  { rows, logWeights }: { rows: Int32Array; logWeights: Float64Array | null },
  selection: Selection,
  count: number,
  budget: Budget,
): GroundSet {
  let spec = weightedSpec(rows, logWeights);
  if (selection.filtered) {
    budget.spend(rows.length * selection.testSeconds, `Filtering ${rows.length} items`);
    const passes = Array.from(rows, selection.admits);
    spec = weightedSpec(
      rows.filter((_, at) => passes[at]),
      logWeights?.filter((_, at) => passes[at]) ?? null,
    );
  }
  const shape = new KernelShape(similarity, spec.rows?.length ?? 0);
  const has = (row: number): boolean => positionOf(spec, row) >= 0;
  return { shape, weighted: logWeights !== null, spec, has, key: null, draws: count };
}

/**
 * The ground set of all the selected items. `prepared` is null for inline ones. Under a broad filter its size is an
 * estimate, which is then far above `needed`: the slate's size and the excluded items together.
 */
export function selectedGround(
  similarity: Similarity,
  prepared: Prepared | null,
  selection: Selection,
  count: number,
  budget: Budget,
  needed = 0,
): GroundSet {
  const { quality, changes } = similarity.items;
  const size = selection.size(needed);
  const { filtered, recurs, admits, testSeconds } = selection;
  const key = recurs || size > MOST_UNCACHED ? selection.key : null;
  const state = filtered || changes ? undefined : prepared?.state;
  const shape = new KernelShape(similarity, size);
  const weighted = quality !== null;
  const filter = filtered && prepared ? { key: selection.name, passes: selection.passes, recurs } : undefined;
  const base = prepared ? { state: prepared.state, key: 'all', filtered, testSeconds, filter } : undefined;
  const draws = key && recurs ? CACHED_DRAWS : count;
  if (state) return { shape, weighted, spec: state.kernel, has: admits, key, state, base, draws };
  let spec: KernelSpec | undefined;
  return {
    shape,
    weighted,
    get spec() {
      spec ??= budget.remember(key, () => {
        budget.spend(loopCost(10 * size), 'Weighing the items');
        const rows = selection.rows();
        if (!quality) return weightedSpec(rows, null);
        const logWeights = shareable<Float64Array>(Float64Array, rows.length);
        for (let at = 0; at < rows.length; at++) logWeights[at] = 2 * Math.log(quality[rows[at]]);
        return weightedSpec(rows, logWeights);
      });
      return spec;
    },
    has: admits,
    key,
    base,
    draws,
  };
}
