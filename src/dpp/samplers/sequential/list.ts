import type { Strategy } from '../../strategy.js';

export const SEQUENTIAL_STRATEGIES: Strategy[] = [];
