// Building a state, as steps of plain data. Between steps lies a pass over the items, whose shards are independent,
// so that threads or machines can share them and arrive at the same state.
import { scratch } from '../../linalg/workspace.js';
import type { Kernel, KernelSpec } from '../kernel/kernel.js';
import { largest } from '../numbers/arrays.js';
import { alphaForSize, NEGLIGIBLE } from '../numbers/spectrum.js';
import type { SpectralState } from '../samplers/spectral/strategy.js';
import type { Budget } from '../work/budget.js';
import { loopCost } from '../work/cost.js';
import { type Basis, passCost } from './nystrom/basis.js';
import { chooseBasis, leastNystromCost, type Purpose, rate } from './nystrom/landmarks.js';
import {
  assembleNystrom,
  type Energies,
  energiesOf,
  type NystromState,
  ridgeMetric,
  scoresOf,
} from './nystrom/state.js';
import { buildDense, denseCost } from './spectral/dense.js';
import {
  assembleLowRank,
  covarianceOf,
  type Directions,
  directionsOf,
  lowRankCost,
  tableOf,
} from './spectral/low-rank.js';

export type State = SpectralState | NystromState;

type Work =
  | { phase: 'covariance' }
  | { phase: 'tabulating'; directions: Directions }
  | { phase: 'scoring'; basis: Basis; unit: number; purpose: Purpose; efficiency: number; round: number };

export type StatePass = Work & { kernel: KernelSpec; shards: number; shardSize: number };
export type ShardResult = Float64Array | Energies;
export type StateStep = { state: State } | { pass: StatePass };

const MOST_ROUNDS = 3;

function passOver(kernel: Kernel, work: Work): StateStep {
  // Each shard of a covariance yields a whole matrix, so those are few.
  const shardSize = Math.max(2048, 128 * Math.ceil(kernel.size / 128 / (work.phase === 'covariance' ? 8 : 64)));
  return { pass: { ...work, kernel: kernel.spec, shardSize, shards: Math.ceil(kernel.size / shardSize) } };
}

/** Predicted seconds for the cheaper of the two spectral states. */
export function spectralCost(kernel: Kernel): number {
  return Math.min(denseCost(kernel), lowRankCost(kernel));
}

export function requireSpectral(kernel: Kernel, budget: Budget): void {
  budget.require(spectralCost(kernel), `Decomposing the kernel of ${kernel.size} items`);
}

export function beginSpectral(kernel: Kernel, budget: Budget): StateStep {
  requireSpectral(kernel, budget);
  budget.spend(spectralCost(kernel), 'Decomposing the kernel');
  if (denseCost(kernel) <= lowRankCost(kernel)) return { state: buildDense(kernel) };
  return passOver(kernel, { phase: 'covariance' });
}

export function beginNystrom(kernel: Kernel, purpose: Purpose, budget: Budget): StateStep {
  budget.require(leastNystromCost(kernel, purpose), `Preparing ${kernel.size} items`);
  budget.spend(loopCost(30 * kernel.size), 'Weighing the items');
  const diagonal = kernel.diagonals();
  const unit = largest(diagonal);
  if (unit > NEGLIGIBLE) return chooseAndScore(kernel, diagonal, unit, purpose, 1, budget);
  const basis = { landmarks: new Int32Array(0), directions: 0, bandEnds: [], projection: new Float64Array(0) };
  const nothing = { values: new Float32Array(kernel.size), sums: new Float64Array(1) };
  return { state: assembleNystrom(kernel.spec, basis, 1, [nothing]) };
}

function chooseAndScore(
  kernel: Kernel,
  importance: Float64Array,
  unit: number,
  purpose: Purpose,
  round: number,
  budget: Budget,
): StateStep {
  const { basis, efficiency, state } = chooseBasis(kernel, importance, unit, purpose, budget);
  if (state) return { state };
  budget.spend(passCost(kernel, kernel.size, basis.landmarks.length, basis.directions), `Scoring ${kernel.size} items`);
  return passOver(kernel, { phase: 'scoring', basis, unit, purpose, efficiency, round });
}

export function runStateShard(kernel: Kernel, pass: StatePass, shard: number, tick: () => void): ShardResult {
  const from = shard * pass.shardSize;
  const to = Math.min(kernel.size, from + pass.shardSize);
  return scratch(() => {
    if (pass.phase === 'covariance') return covarianceOf(kernel, from, to, tick);
    if (pass.phase === 'tabulating') return tableOf(kernel, pass.directions, from, to, tick);
    return energiesOf(kernel, pass.basis, pass.unit, from, to, tick);
  });
}

export function continueState(kernel: Kernel, pass: StatePass, results: ShardResult[], budget: Budget): StateStep {
  if (pass.phase === 'covariance') {
    return passOver(kernel, { phase: 'tabulating', directions: directionsOf(kernel, results as Float64Array[]) });
  }
  if (pass.phase === 'tabulating') {
    return { state: assembleLowRank(kernel.spec, pass.directions, pass.shardSize, results as Float64Array[]) };
  }
  const { basis, unit, purpose, round } = pass;
  const state = assembleNystrom(kernel.spec, basis, unit, results as Energies[]);
  const mayRepeat = purpose.landmarks === undefined && round < MOST_ROUNDS;
  if (!mayRepeat || rate(kernel, state, purpose, budget).efficiency >= pass.efficiency / 8) return { state };
  // The pools missed rare items, which the pass has now given high scores.
  const importance = scoresOf(state, ridgeMetric(state, alphaForSize(state.spectrum, 2 * purpose.k)));
  return chooseAndScore(kernel, importance, unit, { ...purpose, rough: false }, round + 1, budget);
}

/** Runs the steps on this thread. */
export function finishState(kernel: Kernel, first: StateStep, budget: Budget): State {
  const tick = (): void => budget.host.beforeWork(0);
  let step = first;
  while ('pass' in step) {
    const { pass } = step;
    const results = Array.from({ length: pass.shards }, (_, shard) => runStateShard(kernel, pass, shard, tick));
    step = scratch(() => continueState(kernel, pass, results, budget));
  }
  return step.state;
}
