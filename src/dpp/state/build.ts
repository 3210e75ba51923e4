// Building a state, as steps of plain data. Between steps lies a pass over the items, whose shards are independent,
// so that threads or machines can share them and arrive at the same state.
import { scratch } from '../../linalg/workspace.js';
import type { Kernel, KernelSpec } from '../kernel/kernel.js';
import type { Budget } from '../work/budget.js';
import { type Decline, isDecline } from '../work/decline.js';
import type { Basis } from './nystrom/basis.js';
import type { Workload } from './nystrom/landmarks.js';
import { type Energies, energiesOf, type NystromState } from './nystrom/state.js';
import type { DenseState } from './spectral/dense.js';
import { covarianceOf, type Directions, type LowRankState, tableOf } from './spectral/low-rank.js';

export type SpectralState = DenseState | LowRankState;
export type State = SpectralState | NystromState;

type Work =
  | { phase: 'covariance' }
  | { phase: 'tabulating'; directions: Directions }
  | { phase: 'scoring'; basis: Basis; unit: number; workload: Workload; efficiency: number; round: number };

export type StatePass = Work & { kernel: KernelSpec; shards: number; shardSize: number };
export type ShardResult = Float64Array | Energies;
export type StateStep<S extends State = State> = { state: S } | { pass: StatePass } | Decline;

/** How one kind of state is built. */
export interface Builder<S extends State> {
  name: string;
  /** The state does not depend on the workload. */
  servesAnySize: boolean;
  builds(state: State): state is S;
  begin(kernel: Kernel, workload: Workload, budget: Budget): StateStep<S>;
  /** Goes on from a pass that `begin` or `resume` asked for, given the results of its shards. */
  resume(kernel: Kernel, pass: StatePass, results: ShardResult[], budget: Budget): StateStep<S>;
  /** A mean slate size that is too costly to draw from any state of this kind. */
  unaffordableSize?(kernel: Kernel, budget: Budget): number;
}

export function passOver(kernel: Kernel, work: Work): { pass: StatePass } {
  // Each shard of a covariance yields a whole matrix, so those are few.
  const shardSize = Math.max(2048, 128 * Math.ceil(kernel.size / 128 / (work.phase === 'covariance' ? 8 : 64)));
  return { pass: { ...work, kernel: kernel.spec, shardSize, shards: Math.ceil(kernel.size / shardSize) } };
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

export function buildOnThisThread<S extends State>(
  builder: Builder<S>,
  kernel: Kernel,
  workload: Workload,
  budget: Budget,
): S | Decline {
  const tick = (): void => budget.host.beforeWork(0);
  let step = builder.begin(kernel, workload, budget);
  while ('pass' in step) {
    const { pass } = step;
    const results = Array.from({ length: pass.shards }, (_, shard) => runStateShard(kernel, pass, shard, tick));
    step = scratch(() => builder.resume(kernel, pass, results, budget));
  }
  return isDecline(step) ? step : step.state;
}
