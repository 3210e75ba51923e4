import type { Strategy } from '../../strategy.js';
import { folded } from '../folded.js';
import { vfx, vfxRescale } from './strategy.js';

export const VFX_STRATEGIES: Strategy[] = [vfx, folded(vfx), vfxRescale, folded(vfxRescale)];
