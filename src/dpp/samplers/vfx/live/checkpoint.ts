// Pilot trials cost more than a write may. They are run on a checkpoint: an earlier moment of the tail, after which
// so little score was added and removed that what they find still holds. Many revisions share one.
import { alignedBlocks, type Block, isAligned } from '../../../kernel/blocks.js';
import type { Changes } from '../../../kernel/items.js';
import type { Budget } from '../../../work/budget.js';
import { loopCost } from '../../../work/cost.js';
import { GrownUrn, totalOf } from './urn.js';

export interface Checkpoint {
  /** Begins the keys of its memos; null if it is the prepared items themselves. */
  key: string | null;
  /** How many blocks of added rows, and how many removals, lie before it. */
  blocks: number;
  removals: number;
}

/** The scores of the removed rows, by blocks in the order of removal. `name` names the scores in the cache. */
export function removedMasses(urn: GrownUrn, changes: Changes, name: string, budget: Budget): number[] {
  const { removed } = changes;
  const massOf = ({ from, to, key }: Block): number =>
    budget.remember(`${key}removed ${name}`, () => {
      budget.spend(loopCost(10 * (to - from)), 'Weighing the removed items');
      let mass = 0;
      for (let at = from; at < to; at++) mass += urn.scoreOf(removed[at]);
      return mass;
    });
  if (removed.length === 0) return [];
  return budget.remember(`${changes.key} removed ${name}`, () => alignedBlocks(removed.length, changes).map(massOf));
}

/** The earliest checkpoint after which at most `tolerance` of score was added, and as much removed. */
export function checkpointOf(urn: GrownUrn, changes: Changes, removed: number[], tolerance: number): Checkpoint {
  const blocks = leading(urn.blocks.map(totalOf), tolerance);
  const removedBlocks = leading(removed, tolerance);
  if (blocks + removedBlocks === 0) return { key: null, blocks, removals: 0 };
  const added = urn.blocks.slice(0, blocks).reduce((count, { values }) => count + values.length, 0);
  const removals = removedBlocks > 0 ? alignedBlocks(changes.removed.length, changes)[removedBlocks - 1].to : 0;
  const lasts = isAligned(added) && isAligned(removals);
  return { key: `${lasts ? '' : `${changes.key} `}up to ${added},${removals} `, blocks, removals };
}

/** How many of the masses are left once the last ones, of at most `tolerance` in all, are taken away. */
function leading(masses: number[], tolerance: number): number {
  let count = masses.length;
  for (let left = tolerance; count > 0 && masses[count - 1] <= left; ) left -= masses[--count];
  return count;
}

/** The proposals as they were at a checkpoint. */
export function urnAt({ blocks, removals }: Checkpoint, urn: GrownUrn, changes: Changes, budget: Budget): GrownUrn {
  budget.spend(loopCost(30 * removals), 'Listing the removed items');
  const removed = new Set(changes.removed.subarray(0, removals));
  return new GrownUrn(urn.scores, urn.blocks.slice(0, blocks), (row) => !removed.has(row));
}
