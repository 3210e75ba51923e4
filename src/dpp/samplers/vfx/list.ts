import type { Strategy } from '../../strategy.js';
import { folded } from '../folded.js';
import { liveMcmc } from '../mcmc/strategy.js';
import { liveVfx, liveVfxRescale, vfx, vfxRescale } from './strategy.js';

export const VFX_STRATEGIES: Strategy[] = [
  vfx,
  folded(vfx),
  liveVfx,
  vfxRescale,
  folded(vfxRescale),
  liveVfxRescale,
  liveMcmc,
];
