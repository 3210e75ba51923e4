import { resolvedSize } from '../../numbers/spectrum.js';
import { nystromBuilder } from '../../state/nystrom/builder.js';
import { MOST_PILOTED, type Rate } from '../../state/nystrom/landmarks.js';
import { isDecline } from '../../work/decline.js';
import { unaffordableSize } from './algorithm1.js';
import { tune } from './tuning.js';
import { logDistinct } from './water-fill.js';

/** Tries a state out at k, or at the largest size below it that the kernel has the rank for. */
const rate: Rate = (kernel, state, { k, draws }, budget, poolDraws = Infinity) => {
  const size = resolvedSize(state.spectrum, Math.min(k, kernel.size, MOST_PILOTED), kernel.similarity.margin);
  if (size === 0) return { cost: 0, efficiency: 1 };
  const tuning = tune(kernel, state, { k: size }, { pilots: Math.min(draws, 32) }, budget);
  if (isDecline(tuning)) return tuning;
  const { forecast, ceiling } = tuning;
  // A pool has fewer sets of k different items than the kernel that it stands for.
  const acceptance = forecast.acceptance * Math.exp(-logDistinct(poolDraws, size));
  const efficiency = Math.min(1, acceptance / ceiling);
  return { cost: forecast.trialCost / acceptance, efficiency, tuning: size === k ? tuning : undefined };
};

/** Builds Nyström states with as many landmarks as this sampler's pilot trials show to pay. */
export const NYSTROM = { ...nystromBuilder(rate), unaffordableSize };
