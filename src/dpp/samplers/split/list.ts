import type { Strategy } from '../../strategy.js';
import { folded } from '../folded.js';
import { rebuiltSplit } from './rebuilt.js';
import { split } from './strategy.js';

export const SPLIT_STRATEGIES: Strategy[] = [split, rebuiltSplit, folded(rebuiltSplit)];
