import type { Log } from '../log.js';
import { Unavailable } from './outage.js';

/** Background work that runs at once, then after each pause or when woken, and never beside itself. */
export class Routine {
  private readonly loop: Promise<void>;
  private stopped = false;
  private woken = false;
  private endPause?: () => void;

  constructor(pauseMs: number, log: Log, work: () => Promise<unknown>) {
    this.loop = this.repeat(pauseMs, log, work);
  }

  wake(): void {
    this.woken = true;
    this.endPause?.();
  }

  stop(): Promise<void> {
    this.stopped = true;
    this.wake();
    return this.loop;
  }

  private async repeat(pauseMs: number, log: Log, work: () => Promise<unknown>): Promise<void> {
    // Lets the owner's constructor finish first.
    await Promise.resolve();
    while (!this.stopped) {
      this.woken = false;
      await work().catch((err) => err instanceof Unavailable || log.error({ err }, 'background work failed'));
      if (this.woken) continue;
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, pauseMs);
        this.endPause = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
  }
}
