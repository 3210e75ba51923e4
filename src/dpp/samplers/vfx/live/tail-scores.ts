// Scores for the rows that were added since a Nyström state was prepared. The samplers' bounds need only that the
// directions are orthonormal and that no score is too small, so the old directions serve any new item.
import { alignedBlocks, type Block, blockAt } from '../../../kernel/blocks.js';
import type { Changes } from '../../../kernel/items.js';
import type { Kernel } from '../../../kernel/kernel.js';
import { accumulate } from '../../../numbers/arrays.js';
import { kept } from '../../../numbers/shared.js';
import { passCost } from '../../../state/nystrom/basis.js';
import { energiesOf, type Metric, type NystromState, scoresOf } from '../../../state/nystrom/state.js';
import type { Budget } from '../../../work/budget.js';
import { loopCost } from '../../../work/cost.js';

/** The scores of consecutive added rows. */
export interface ScoredBlock {
  firstRow: number;
  values: Float64Array;
  totals: Float64Array;
}

/** A state with the grown kernel of its dataset. `key` names the state in the cache. */
export interface Grown {
  kernel: Kernel;
  state: NystromState;
  key: string;
}

/** Larger blocks reuse the energies of blocks of this size, so that no one write pays for the whole tail. */
const MOST_PROJECTED = 4096;

/** `name` names the metric in the cache. */
export function scoreTail(grown: Grown, changes: Changes, metric: Metric, name: string, budget: Budget): ScoredBlock[] {
  const { kernel, state } = grown;
  return alignedBlocks(kernel.size - changes.baseCount, changes).map((block) =>
    budget.remember(`${block.key}added ${name}`, () => {
      const count = block.to - block.from;
      const pieces = count > MOST_PROJECTED ? piecesOf(block) : [block];
      const shards = pieces.map((piece) => energiesIn(grown, changes.baseCount, piece, budget));
      budget.spend(loopCost(count * (state.bands.length / 2 + 10)), 'Scoring the added items');
      const values = scoresOf({ ...state, shards }, metric);
      const totals = kept(values);
      accumulate(totals);
      return { firstRow: changes.baseCount + block.from, values, totals };
    }),
  );
}

function piecesOf({ from, to }: Block): Block[] {
  const length = (to - from) / MOST_PROJECTED;
  return Array.from({ length }, (_, at) => blockAt(from + at * MOST_PROJECTED, MOST_PROJECTED));
}

/** This finishes the preparation of written items, once for all requests, so the request's work limit is spared. */
function energiesIn({ kernel, state, key }: Grown, baseCount: number, block: Block, budget: Budget): Float32Array {
  return budget.remember(`${block.key}added ${key} energies`, () => {
    const { basis, unit } = state;
    const landmarks = basis.landmarks.length;
    const seconds = passCost(kernel, block.to - block.from, landmarks, basis.directions) + kernel.cost(landmarks, 0);
    budget.host.beforeWork(seconds);
    const tick = (): void => budget.host.beforeWork(0);
    return energiesOf(kernel, basis, unit, baseCount + block.from, baseCount + block.to, tick).values;
  });
}
