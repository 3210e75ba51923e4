import type { Strategy } from '../../strategy.js';
import { folded } from '../folded.js';
import { spectral } from './strategy.js';

export const SPECTRAL_STRATEGIES: Strategy[] = [spectral, folded(spectral)];
