import { Similarity } from '../../dpp/kernel/similarity.js';
import type { Prepared } from '../../dpp/prepare.js';
import { lowRankIsStale } from '../../dpp/samplers/spectral/stale.js';
import { hasDrifted } from '../../dpp/samplers/vfx/live/drift.js';
import { unlimitedBudget } from '../../dpp/work/budget.js';
import { scratch } from '../../linalg/workspace.js';
import type { ItemsRef } from '../../store/items/load.js';
import { openRef } from '../../store/tail/view.js';

/** Whether the changes, however few, have made draws from the state much slower. It belongs in a worker. */
export function isStale(task: { items: ItemsRef; prepared: Prepared }, tick: () => void): boolean {
  const items = openRef(task.items);
  const { state, similarity, maxK } = task.prepared;
  if (state.kind === 'nystrom' || state.kind === 'dense') return hasDrifted(items, task.prepared);
  return scratch(() => lowRankIsStale(new Similarity(items, similarity), state, 'stale', maxK, unlimitedBudget(tick)));
}
