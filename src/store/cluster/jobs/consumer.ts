import type { Log } from '../../log.js';
import { Routine } from '../routine.js';

const POLL_MS = 500;

/** Keeps up to `width` jobs running. `run` must not reject. */
export class Consumer<Job> {
  private readonly running = new Set<Promise<void>>();
  private readonly routine: Routine;

  constructor(width: number, take: () => Promise<Job | undefined>, run: (job: Job) => Promise<void>, log: Log) {
    this.routine = new Routine(POLL_MS, log, async () => {
      const job = this.running.size < width && (await take());
      if (!job) return;
      const running = run(job).then(() => {
        this.running.delete(running);
        this.wake();
      });
      this.running.add(running);
      this.wake();
    });
  }

  wake(): void {
    this.routine.wake();
  }

  /** Takes no more, and waits for those that run. */
  async stop(): Promise<void> {
    await this.routine.stop();
    await Promise.all(this.running);
  }
}
