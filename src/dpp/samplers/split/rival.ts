import type { Kernel } from '../../kernel/kernel.js';
import type { NystromState } from '../../state/nystrom/state.js';
import type { Budget } from '../../work/budget.js';
import { loopCost } from '../../work/cost.js';
import { isDecline } from '../../work/decline.js';
import { tune } from '../vfx/tuning.js';
import { chooseSampleSize } from '../vfx/water-fill.js';

/**
 * Predicted seconds for a slate of the direct k-DPP. Its pilot trials are run only if it could cost less than `enough`;
 * otherwise this is its cost with ideal landmarks.
 */
export function directCost(kernel: Kernel, state: NystromState, k: number, enough: number, budget: Budget): number {
  budget.spend(loopCost(k * Math.min(20 * k * k, 50_000)), 'Planning');
  const { trialCost, ceiling } = chooseSampleSize(kernel, state.spectrum, k);
  if (trialCost / ceiling >= enough) return trialCost / ceiling;
  const tuning = tune(kernel, state, { k }, {}, budget);
  return isDecline(tuning) ? Infinity : tuning.forecast.trialCost / tuning.forecast.acceptance;
}
