import type { KernelShape } from '../../kernel/kernel.js';
import { type Builder, passOver, type SpectralState } from '../build.js';
import { buildDense, denseCost } from './dense.js';
import { assembleLowRank, directionsOf, type LowRankState, lowRankCost } from './low-rank.js';

/** Up to this many items a ridge kernel is registered whole, which gives probabilities under any qualities. */
const MOST_DENSE_RIDGE = 1000;

/** Predicted seconds for the cheaper way to the kernel's eigenvectors. A ridge state does not hold them. */
export function spectralCost(shape: KernelShape): number {
  return Math.min(denseCost(shape), shape.similarity.hasFeatures ? lowRankCost(shape) : Infinity);
}

export const LOW_RANK: Builder<LowRankState> = {
  name: 'low-rank',
  servesAnySize: true,
  builds: (state): state is LowRankState => state.kind === 'low-rank' || state.kind === 'ridge',
  begin(kernel, _workload, budget) {
    const what = `Decomposing the kernel of ${kernel.size} items`;
    const decline = budget.check(lowRankCost(kernel), what);
    if (decline) return decline;
    budget.spend(lowRankCost(kernel), what);
    return passOver(kernel, { phase: 'covariance' });
  },
  resume(kernel, pass, results) {
    const parts = results as Float64Array[];
    if (pass.phase === 'tabulating') return { state: assembleLowRank(kernel, pass.directions, pass.shardSize, parts) };
    return passOver(kernel, { phase: 'tabulating', directions: directionsOf(kernel, parts) });
  },
};

/** Builds an eigendecomposition of the kernel itself, dense or of low rank. */
export const EIGEN: Builder<SpectralState> = {
  name: 'spectral',
  servesAnySize: true,
  builds: (state): state is SpectralState => state.kind === 'dense' || state.kind === 'low-rank',
  begin(kernel, workload, budget) {
    if (spectralCost(kernel) < denseCost(kernel)) return LOW_RANK.begin(kernel, workload, budget);
    const what = `Decomposing the kernel of ${kernel.size} items`;
    const decline = budget.check(denseCost(kernel), what);
    if (decline) return decline;
    budget.spend(denseCost(kernel), what);
    return { state: buildDense(kernel) };
  },
  resume: LOW_RANK.resume,
};

/** What registration builds: an eigendecomposition, or for many items under a ridge that of the rest of the kernel. */
export const SPECTRAL: Builder<SpectralState> = {
  ...EIGEN,
  begin(kernel, workload, budget) {
    const ridged = kernel.similarity.spec.ridge > 0 && kernel.size > MOST_DENSE_RIDGE;
    return (ridged ? LOW_RANK : EIGEN).begin(kernel, workload, budget);
  },
};
