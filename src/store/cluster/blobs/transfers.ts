import { DppError } from '../../../errors.js';
import type { Outage } from '../outage.js';

/** The uploads and downloads in progress, so that a shutdown need not wait for them. */
export class Transfers {
  private readonly running = new Set<AbortController>();
  private interrupted = false;

  constructor(private readonly outage: Outage) {}

  /** A transfer that is broken off, by `signal` or by `interrupt`, does not count as an outage. */
  async run<T>(transfer: (signal: AbortSignal) => Promise<T>, signal?: AbortSignal): Promise<T> {
    signal?.throwIfAborted();
    if (this.interrupted) throw brokenOff();
    const stopper = new AbortController();
    const stop = (): void => stopper.abort();
    signal?.addEventListener('abort', stop);
    this.running.add(stopper);
    try {
      return await this.outage.guard(() =>
        transfer(stopper.signal).catch((error) => {
          throw stopper.signal.aborted ? brokenOff() : error;
        }),
      );
    } catch (error) {
      signal?.throwIfAborted();
      throw error;
    } finally {
      this.running.delete(stopper);
      signal?.removeEventListener('abort', stop);
    }
  }

  /** Breaks off every transfer, and refuses new ones. */
  interrupt(): void {
    this.interrupted = true;
    for (const stopper of this.running) stopper.abort();
  }
}

function brokenOff(): DppError {
  return new DppError('overloaded', 'The server is shutting down. Try again.', { retryAfter: 1 });
}
