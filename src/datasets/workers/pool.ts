import { Piscina } from 'piscina';
import { DppError } from '../../errors.js';
import type { Log } from '../../store/log.js';
import { shuttingDown } from '../problems.js';
import { type Reply, unpackError } from './crossing.js';
import { TaskQueue } from './queue.js';
import type { TaskInput, TaskName, TaskOutput } from './tasks.js';
import type { Envelope } from './worker.js';

// By way of the package's root, so that the compiled worker is found from src/ as well as from dist/.
const WORKER = new URL('../../../dist/datasets/workers/worker.js', import.meta.url);
const IDLE_MS = 60_000;
/** How long a task that was asked to stop may take to reach its next step, before its thread is ended. */
const GRACE_MS = 1000;

/** The thread died under its task. Another takes its place. */
export class WorkerLost extends DppError {
  constructor(cause: unknown) {
    super('overloaded', 'A worker thread stopped while it ran this request. Try again.', { retryAfter: 1 });
    this.cause = cause;
  }
}

export interface PoolSettings {
  size: number;
  /** Threads that are always there. The rest come and go with demand. */
  kept: number;
  /** Predicted seconds in the queue beyond which a task is refused. */
  longestWait?: number;
  /** How far the threads' priority lies below the event loop's. Only Linux gives each thread its own. */
  niceness?: number;
}

export class Pool {
  readonly size: number;
  private readonly piscina: Piscina<Envelope, Reply<unknown>>;
  /** In place of piscina's, which cannot withdraw a waiting task without also ending a running one. */
  private readonly queue: TaskQueue;
  private closed = false;

  constructor(
    { size, kept, longestWait = Number.POSITIVE_INFINITY, niceness = 0 }: PoolSettings,
    private readonly log: Log,
  ) {
    this.size = size;
    this.queue = new TaskQueue(size, longestWait);
    this.piscina = new Piscina({
      filename: WORKER.href,
      minThreads: kept,
      maxThreads: size,
      idleTimeout: IDLE_MS,
      recordTiming: false,
      niceIncrement: process.platform === 'linux' ? niceness : 0,
      // A thread that sleeps in Atomics.wait could not let go of memory between tasks.
      atomics: 'disabled',
    });
    this.piscina.on('error', (err) => log.error({ err }, 'an idle worker thread stopped'));
  }

  get waiting(): number {
    return this.queue.waiting;
  }

  /** Resolves once the kept threads have loaded their code. */
  async warm(): Promise<void> {
    await Promise.all(Array.from({ length: this.piscina.minThreads }, () => this.run('warm', undefined)));
  }

  /** `seconds` is the predicted cost. Settles only when no worker uses the task's memory and descriptors any more. */
  async run<N extends TaskName>(
    name: N,
    input: TaskInput<N>,
    signal?: AbortSignal,
    seconds = 0,
    arrival?: number,
  ): Promise<TaskOutput<N>> {
    const reply = await this.queue.add(seconds, signal, () => this.send(name, input, signal), arrival);
    if ('value' in reply) return reply.value as TaskOutput<N>;
    signal?.throwIfAborted();
    throw unpackError(reply.error);
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.piscina.destroy();
  }

  /** An abort first asks the task to stop, since ending a thread loses its compiled code. */
  private async send(name: TaskName, input: unknown, signal: AbortSignal | undefined): Promise<Reply<unknown>> {
    if (this.closed) throw shuttingDown();
    const stop = new Int32Array(new SharedArrayBuffer(4));
    const ender = new AbortController();
    let grace: NodeJS.Timeout | undefined;
    const askToStop = (): void => {
      Atomics.store(stop, 0, 1);
      grace = setTimeout(() => ender.abort(), GRACE_MS);
    };
    signal?.addEventListener('abort', askToStop);
    try {
      return await this.piscina.run({ name, input, stop }, { signal: ender.signal });
    } catch (err) {
      signal?.throwIfAborted();
      if (this.closed) throw shuttingDown();
      this.log.error({ err, task: name }, 'a worker thread stopped');
      throw new WorkerLost(err);
    } finally {
      clearTimeout(grace);
      signal?.removeEventListener('abort', askToStop);
    }
  }
}
