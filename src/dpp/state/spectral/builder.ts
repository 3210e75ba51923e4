import type { KernelShape } from '../../kernel/kernel.js';
import { type Builder, passOver, type SpectralState } from '../build.js';
import { buildDense, denseCost } from './dense.js';
import { assembleLowRank, directionsOf, lowRankCost } from './low-rank.js';

/** Predicted seconds for the cheaper of the two spectral states. */
export function spectralCost(shape: KernelShape): number {
  return Math.min(denseCost(shape), lowRankCost(shape));
}

export const SPECTRAL: Builder<SpectralState> = {
  name: 'spectral',
  servesAnySize: true,
  builds: (state) => state.kind !== 'nystrom',
  begin(kernel, _workload, budget) {
    const what = `Decomposing the kernel of ${kernel.size} items`;
    const decline = budget.check(spectralCost(kernel), what);
    if (decline) return decline;
    budget.spend(spectralCost(kernel), what);
    if (denseCost(kernel) <= lowRankCost(kernel)) return { state: buildDense(kernel) };
    return passOver(kernel, { phase: 'covariance' });
  },
  resume(kernel, pass, results) {
    const parts = results as Float64Array[];
    if (pass.phase === 'tabulating')
      return { state: assembleLowRank(kernel.spec, pass.directions, pass.shardSize, parts) };
    return passOver(kernel, { phase: 'tabulating', directions: directionsOf(kernel, parts) });
  },
};
