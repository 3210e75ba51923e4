import type { Strategy } from '../../strategy.js';

export const SPLIT_STRATEGIES: Strategy[] = [];
