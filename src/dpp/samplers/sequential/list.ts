import type { Strategy } from '../../strategy.js';
import { sequential } from './strategy.js';

export const SEQUENTIAL_STRATEGIES: Strategy[] = [sequential];
