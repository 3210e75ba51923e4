import type { Strategy } from '../../strategy.js';
import { split } from './strategy.js';

export const SPLIT_STRATEGIES: Strategy[] = [split];
