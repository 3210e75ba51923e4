import { empty } from '../samplers/empty/strategy.js';
import { folded } from '../samplers/folded.js';
import { stepwiseGreedy } from '../samplers/greedy/stepwise.js';
import { greedy } from '../samplers/greedy/strategy.js';
import { liveMcmc, mcmc } from '../samplers/mcmc/strategy.js';
import { sequential } from '../samplers/sequential/strategy.js';
import { hadamardOnDataset } from '../samplers/spectral/hadamard-dataset.js';
import { hadamardOnListed } from '../samplers/spectral/hadamard-listed.js';
import { onLandmarks } from '../samplers/spectral/landmarks.js';
import { lazy } from '../samplers/spectral/lazy.js';
import { reweighted } from '../samplers/spectral/reweighted.js';
import { ridged } from '../samplers/spectral/ridged.js';
import { spectral } from '../samplers/spectral/strategy.js';
import { updated } from '../samplers/spectral/updated.js';
import { rebuiltSplit } from '../samplers/split/rebuilt.js';
import { split } from '../samplers/split/strategy.js';
import { topK } from '../samplers/top-k/strategy.js';
import { liveVfx, liveVfxRescale, vfx, vfxRescale } from '../samplers/vfx/strategy.js';
import type { Strategy } from '../strategy.js';

/**
 * Every way to draw. Of equal offers the earlier wins. `folded` lists a strategy a second time, to run on the kernel
 * that is left after included and excluded items, so that no strategy has to handle those itself.
 */
export const STRATEGIES: readonly Strategy[] = [
  empty,
  topK,
  ...[updated, spectral, folded(spectral), lazy, folded(lazy)],
  ...[hadamardOnDataset, hadamardOnListed, onLandmarks],
  ...[ridged, reweighted, folded(reweighted)],
  ...[vfx, folded(vfx), liveVfx],
  ...[vfxRescale, folded(vfxRescale), liveVfxRescale],
  ...[split, rebuiltSplit, folded(rebuiltSplit)],
  sequential,
  ...[greedy, folded(greedy), stepwiseGreedy],
  ...[mcmc, folded(mcmc), liveMcmc],
];
