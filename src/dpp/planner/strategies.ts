import { empty } from '../samplers/empty/strategy.js';
import { folded } from '../samplers/folded.js';
import { greedy } from '../samplers/greedy/strategy.js';
import { mcmc } from '../samplers/mcmc/strategy.js';
import { spectral } from '../samplers/spectral/strategy.js';
import { topK } from '../samplers/top-k/strategy.js';
import { vfx, vfxRescale } from '../samplers/vfx/strategy.js';
import type { Strategy } from '../strategy.js';

/**
 * Every way to draw. Of equal offers the earlier wins. `folded` lists a strategy a second time, to run on the kernel
 * that is left after included and excluded items, so that no strategy has to handle those itself.
 */
export const STRATEGIES: readonly Strategy[] = [
  empty,
  topK,
  ...[spectral, folded(spectral)],
  ...[vfx, folded(vfx)],
  ...[vfxRescale, folded(vfxRescale)],
  ...[greedy, folded(greedy)],
  ...[mcmc, folded(mcmc)],
];
