import { settleSimilarity } from '../dpp/kernel/settle.js';
import { DEFAULT_MAX_K } from '../dpp/options.js';
import type { Prepared } from '../dpp/prepare.js';
import type { Budget } from '../dpp/work/budget.js';
import { loopCost } from '../dpp/work/cost.js';
import { type Limits, largestDpp } from '../limits.js';
import type { ItemTable } from '../store/items/table.js';
import { inlineItems } from './inline-items.js';
import type { Source } from './named.js';
import type { SampleRequest } from './types.js';

export interface OpenDataset {
  name: string;
  version: number;
  revision?: number;
  items: ItemTable;
  prepared: Prepared;
}

/** The dataset's items, or else the request's inline ones. */
export function sourceOf(dataset: OpenDataset | null, request: SampleRequest, limits: Limits, budget: Budget): Source {
  if (dataset) return { items: dataset.items, spec: dataset.prepared.similarity, prepared: dataset.prepared };
  const given = request.items ?? [];
  const first = given[0];
  const dimensions = (Array.isArray(first) ? first : first?.vector)?.length ?? 0;
  budget.spend(loopCost(given.length * (200 + 2 * dimensions)), 'Reading the items');
  const items = inlineItems(given, request, limits);
  // The default bandwidth leaves the kernel room for the slate, which `sequential` has no need of.
  const size = request.method === 'sequential' ? 0 : Math.ceil(request.k ?? request.expectedSize ?? 0);
  const maxK = request.maxK ?? Math.max(DEFAULT_MAX_K, Math.min(size, largestDpp(limits)));
  return { items, spec: settleSimilarity(items, { ...request, maxK }, budget).spec, prepared: null };
}
