import { empty } from '../samplers/empty/strategy.js';
import { folded } from '../samplers/folded.js';
import { stepwiseGreedy } from '../samplers/greedy/stepwise.js';
import { greedy } from '../samplers/greedy/strategy.js';
import { mcmc } from '../samplers/mcmc/strategy.js';
import { SEQUENTIAL_STRATEGIES } from '../samplers/sequential/list.js';
import { SPECTRAL_STRATEGIES } from '../samplers/spectral/list.js';
import { SPLIT_STRATEGIES } from '../samplers/split/list.js';
import { topK } from '../samplers/top-k/strategy.js';
import { VFX_STRATEGIES } from '../samplers/vfx/list.js';
import type { Strategy } from '../strategy.js';

/**
 * Every way to draw. Of equal offers the earlier wins. `folded` lists a strategy a second time, to run on the kernel
 * that is left after included and excluded items, so that no strategy has to handle those itself.
 */
export const STRATEGIES: readonly Strategy[] = [
  empty,
  topK,
  ...SPECTRAL_STRATEGIES,
  ...VFX_STRATEGIES,
  ...SPLIT_STRATEGIES,
  ...SEQUENTIAL_STRATEGIES,
  ...[greedy, folded(greedy), stepwiseGreedy],
  ...[mcmc, folded(mcmc)],
];
