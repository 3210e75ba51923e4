import { setMaxListeners } from 'node:events';
import { Routine } from '../routine.js';
import type { BlobParts } from './blobs.js';
import { MARKER } from './remote.js';

const SWEEP_MS = 6 * 3_600_000;
const WARNING_MS = 600_000;

/** Removes the blobs that nobody can need. Every replica may do so at the same time. */
export class Collector {
  private readonly routine: Routine;
  private nextSweep = 0;
  private nextWarning = 0;
  private readonly stopper = new AbortController();

  constructor(
    private readonly parts: BlobParts,
    graceSeconds: number,
  ) {
    setMaxListeners(0, this.stopper.signal);
    const pauseMs = Math.min(Math.max(graceSeconds * 1000, 500), 10_000);
    this.routine = new Routine(pauseMs, parts.log, () => this.removeDue().then(() => this.sweep()));
  }

  stop(): Promise<void> {
    this.stopper.abort();
    return this.routine.stop();
  }

  /** A blob that cannot be removed comes up again later, and holds up no other. */
  private async removeDue(): Promise<void> {
    const { ledger, remote, log } = this.parts;
    const { signal } = this.stopper;
    const keys = await ledger.condemn();
    if (keys.length === 0) return;
    const outcomes = await Promise.allSettled(keys.map((key) => remote.remove(key, signal)));
    const removed = keys.filter((_, index) => outcomes[index].status === 'fulfilled');
    const failure = outcomes.find((outcome) => outcome.status === 'rejected');
    if (failure && !signal.aborted && Date.now() >= this.nextWarning) {
      this.nextWarning = Date.now() + WARNING_MS;
      log.warn({ err: failure.reason }, 'unused blobs could not be removed, and will be tried again');
    }
    if (removed.length === 0) return;
    await ledger.strikeOut(removed);
    this.routine.wake();
  }

  /** Finds what the ledger lacks: an upload that landed after it was given up, or one newer than a restored backup. */
  private async sweep(): Promise<void> {
    if (this.stopper.signal.aborted || Date.now() < this.nextSweep) return;
    const { ledger, remote, outage } = this.parts;
    await outage.guard(async () => {
      for await (const keys of remote.list()) {
        if (this.stopper.signal.aborted) return;
        await ledger.adopt(keys.filter((key) => key !== MARKER));
      }
    });
    this.nextSweep = Date.now() + SWEEP_MS;
  }
}
