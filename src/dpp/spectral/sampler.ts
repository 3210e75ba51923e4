import type { Budget } from '../budget.js';
import { loopCost, projectionCost } from '../cost.js';
import { drawIndependently, drawSelection, selectionOf } from '../elementary.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Random } from '../random.js';
import type { Sampler, Size } from '../sampler.js';
import { meanSize } from '../spectrum.js';
import type { DenseState } from './dense.js';
import { type LowRankState, proposeLowRank } from './low-rank.js';
import { drawProjection, proposeFrom } from './projection.js';

export type SpectralState = DenseState | LowRankState;

/** A DPP is a mixture of projection DPPs: choose eigenvectors, then draw as many items from their span. */
export function spectralSampler(
  kernel: Kernel,
  state: SpectralState,
  size: Size,
  key: string | null,
  budget: Budget,
): Sampler {
  const { values } = state.spectrum;
  let choose: (random: Random) => number[];
  if ('k' in size) {
    const selection = budget.remember(key && `${key} k=${size.k}`, () => {
      budget.spend(loopCost(2 * values.length * size.k), 'Weighing the eigenvectors');
      return selectionOf(values, size.k);
    });
    choose = (random) => drawSelection(selection, random);
  } else {
    choose = (random) => drawIndependently(values, size.alpha, random);
  }

  const items = 'k' in size ? size.k : meanSize(state.spectrum, size.alpha);
  const read = state.kind === 'dense' ? 10 * items : kernel.width * (4 * state.directions.group + items);
  return {
    method: 'spectral',
    cost: projectionCost(items, read) + loopCost(5 * values.length),
    draw(random: Random) {
      const chosen = choose(random);
      const propose =
        state.kind === 'dense'
          ? proposeFrom(state.eigenvectors, chosen, random)
          : proposeLowRank(kernel, state, chosen, random);
      return { rows: drawProjection(chosen.length, propose, random).map((position) => kernel.rowAt(position)) };
    },
  };
}
