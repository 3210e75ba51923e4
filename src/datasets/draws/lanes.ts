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

  /** A task that turns out to cost more than `seconds` said comes back as a setback with the higher figure. */
  run(task: Omit<DrawTask, 'budget'>, seconds: number, signal?: AbortSignal): Promise<Attempt> {
    if (seconds <= QUICK_SECONDS) return this.quick.run('draw', { ...task, budget: QUICK_SECONDS }, signal);
    return this.costly.run('draw', { ...task, budget: Number.POSITIVE_INFINITY }, signal);
  }
}
