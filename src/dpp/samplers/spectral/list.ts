import type { Strategy } from '../../strategy.js';
import { folded } from '../folded.js';
import { hadamardOnDataset } from './hadamard-dataset.js';
import { hadamardOnListed } from './hadamard-listed.js';
import { onLandmarks } from './landmarks.js';
import { lazy } from './lazy.js';
import { reweighted } from './reweighted.js';
import { ridged } from './ridged.js';
import { spectral } from './strategy.js';
import { updated } from './updated.js';

export const SPECTRAL_STRATEGIES: Strategy[] = [
  updated,
  spectral,
  folded(spectral),
  lazy,
  folded(lazy),
  hadamardOnDataset,
  hadamardOnListed,
  onLandmarks,
  ridged,
  reweighted,
  folded(reweighted),
];
