import { floats } from '../../../linalg/workspace.js';
import type { Changes } from '../../kernel/items.js';
import { type Batch, Kernel } from '../../kernel/kernel.js';
import type { Similarity } from '../../kernel/similarity.js';
import type { LowRankState } from './low-rank.js';

/** A low-rank state and the items that it serves now. */
export interface LowRankView {
  /** On a changed dataset its positions are all the rows, the removed ones too. */
  kernel: Kernel;
  state: LowRankState;
  changes: Changes | undefined;
  /** The items' weights are not all 1. */
  weighted: boolean;
  /** Names memos that hold for every revision; null if the state serves one request only. */
  baseKey: string | null;
  /** Names memos that hold for these very items. */
  key: string | null;
}

/** Of a state that was built for exactly the items of `kernel`. */
export function ownView(kernel: Kernel, state: LowRankState, key: string | null): LowRankView {
  return { kernel, state, changes: undefined, weighted: kernel.spec.logWeights !== null, baseKey: key, key };
}

/** Of the state that registration prepared, with whatever has changed since. */
export function datasetView(similarity: Similarity, state: LowRankState, baseKey: string): LowRankView {
  const { changes, quality } = similarity.items;
  if (!changes) return ownView(new Kernel(similarity, state.kernel), state, baseKey);
  const kernel = new ChangedKernel(similarity, state.kernel);
  return { kernel, state, changes, weighted: quality !== null, baseKey, key: `${changes.key} ${baseKey} updated` };
}

/** Takes its weights from the items, since the state has none for the new ones, and keeps the state's scale. */
class ChangedKernel extends Kernel {
  override logWeightAt(row: number): number {
    const { quality } = this.similarity.items;
    return (quality ? 2 * Math.log(quality[row]) : 0) - this.spec.logScale;
  }

  override load(rows: Int32Array): Batch {
    const { quality } = this.similarity.items;
    const points = this.similarity.load(rows);
    if (!quality) return { points, scales: null, split: null };
    const scales = floats(rows.length);
    for (let i = 0; i < rows.length; i++) scales[i] = Math.exp(this.logWeightAt(rows[i]) / 2);
    return { points, scales, split: null };
  }
}
