import { Piscina } from 'piscina';
import { DppError } from '../../errors.js';
import type { Log } from '../../store/log.js';
import { type Reply, unpackError } from './crossing.js';
import type { TaskInput, TaskName, TaskOutput } from './tasks.js';
import type { Envelope } from './worker.js';

// By way of the package's root, so that the compiled worker is found from src/ as well as from dist/.
const WORKER = new URL('../../../dist/datasets/workers/worker.js', import.meta.url);
const IDLE_MS = 60_000;

/** The thread died under its task. Another has taken its place. */
export class WorkerLost extends DppError {
  constructor(cause: unknown) {
    super('overloaded', 'A worker thread stopped while it ran this request. Try again.', { retryAfter: 1 });
    this.cause = cause;
  }
}

export class Pool {
  private readonly piscina: Piscina<Envelope, Reply<unknown>>;
  private closed = false;

  /** `kept` threads are always there; the rest, up to `size`, come and go with demand. */
  constructor(
    readonly size: number,
    kept: number,
    private readonly log: Log,
  ) {
    this.piscina = new Piscina({
      filename: WORKER.href,
      minThreads: kept,
      maxThreads: size,
      idleTimeout: IDLE_MS,
      stricterFIFO: true,
      recordTiming: false,
      // A thread that sleeps in Atomics.wait could not let go of memory between tasks.
      atomics: 'disabled',
    });
    this.piscina.on('error', (err) => log.error({ err }, 'an idle worker thread stopped'));
  }

  get waiting(): number {
    return this.piscina.queueSize;
  }

  /** Resolves once the kept threads have loaded their code. */
  async warm(): Promise<void> {
    await Promise.all(Array.from({ length: this.piscina.minThreads }, () => this.run('warm', undefined)));
  }

  /**
   * An abort asks the task to stop at its next step, since piscina's own would cost a thread and its compiled code.
   * The promise settles only when the worker is done with the task's memory and descriptors.
   */
  async run<N extends TaskName>(name: N, input: TaskInput<N>, signal?: AbortSignal): Promise<TaskOutput<N>> {
    signal?.throwIfAborted();
    const stop = new Int32Array(new SharedArrayBuffer(4));
    const askToStop = (): void => void Atomics.store(stop, 0, 1);
    signal?.addEventListener('abort', askToStop);
    let reply: Reply<unknown>;
    try {
      if (this.closed) throw new Error('The pool is closed.');
      reply = await this.piscina.run({ name, input, stop });
    } catch (err) {
      if (this.closed) throw shuttingDown();
      this.log.error({ err, task: name }, 'a worker thread stopped');
      throw new WorkerLost(err);
    } finally {
      signal?.removeEventListener('abort', askToStop);
    }
    if ('value' in reply) return reply.value as TaskOutput<N>;
    signal?.throwIfAborted();
    throw unpackError(reply.error);
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.piscina.destroy();
  }
}

export function shuttingDown(): DppError {
  return new DppError('overloaded', 'The server is shutting down. Try again.', { retryAfter: 1 });
}
