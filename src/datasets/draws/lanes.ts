import type { Pool } from '../workers/pool.js';
import type { Attempt } from './attempt.js';
import type { DrawTask } from './in-worker.js';

/** The most predicted work that a task may do in the quick lane. */
const QUICK_SECONDS = 0.05;

/** Quick and costly draws have threads of their own, so that no quick one waits behind a costly one. */
export class Lanes {
  constructor(
    private readonly quick: Pool,
    private readonly costly: Pool,
  ) {}

  get width(): number {
    return this.costly.size;
  }

  /**
   * The task is one of `parts` that share work of `seconds`. If it turns out not to be quick after all, it comes back
   * as a setback with the higher figure.
   */
  run(task: Omit<DrawTask, 'budget'>, seconds: number, signal?: AbortSignal, parts = 1): Promise<Attempt> {
    const [pool, budget] = seconds <= QUICK_SECONDS ? [this.quick, QUICK_SECONDS] : [this.costly, Infinity];
    return pool.run('draw', { ...task, budget }, signal, seconds / parts);
  }
}
