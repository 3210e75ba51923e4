import { slowdown } from '../../linalg/backend.js';
import type { Log } from '../../store/log.js';
import { Pool } from '../workers/pool.js';
import type { TaskInput, TaskName, TaskOutput } from '../workers/tasks.js';
import type { Attempt } from './attempt.js';
import type { GroupProgress, GroupTask } from './group-in-worker.js';
import type { DrawTask } from './in-worker.js';

export type Lane = 'quick' | 'costly';

/** The most predicted work that a task may do in the quick lane. */
const QUICK_SECONDS = 0.05;
/** Costly draws give way to the event loop and to quick ones, and go before preparations. */
const COSTLY_NICENESS = 5;

const laneFor = (seconds: number): Lane => (seconds * slowdown() <= QUICK_SECONDS ? 'quick' : 'costly');

/** The longest predicted waits are those of the quick lane and of the costly one. */
export function openLanes(workers: number, waits: Record<Lane, number>, log: Log): Lanes {
  const quick = new Pool({ size: workers, kept: 1, longestWait: waits.quick }, log);
  // One thread more than a request may take.
  const costly = new Pool({ size: workers + 1, kept: 1, longestWait: waits.costly, niceness: COSTLY_NICENESS }, log);
  return new Lanes({ quick, costly }, workers);
}

/** Quick and costly draws have threads of their own, so that no quick one waits behind a costly one. */
export class Lanes {
  constructor(
    readonly pools: Record<Lane, Pool>,
    /** How many threads one request may use. */
    readonly width: number,
  ) {}

  run<N extends TaskName>(name: N, input: TaskInput<N>, seconds: number, signal?: AbortSignal): Promise<TaskOutput<N>> {
    return this.pools[laneFor(seconds)].run(name, input, signal, seconds);
  }

  /**
   * The task is one of `parts` that share work of `seconds`. If it turns out not to be quick after all, it comes back
   * as a setback with the higher figure.
   */
  runDraw(task: Omit<DrawTask, 'seconds'>, seconds: number, signal?: AbortSignal, parts = 1): Promise<Attempt> {
    const lane = laneFor(seconds);
    const allowed = lane === 'quick' ? QUICK_SECONDS / slowdown() : Infinity;
    return this.pools[lane].run('draw', { ...task, seconds: allowed }, signal, seconds / parts);
  }

  runGroup(task: GroupTask, lane: Lane, signal?: AbortSignal, arrival?: number): Promise<GroupProgress> {
    return this.pools[lane].run('drawGroup', task, signal, task.slice, arrival);
  }
}
