import { Routine } from '../routine.js';
import type { BlobParts } from './blobs.js';
import { MARKER } from './remote.js';

const SWEEP_MS = 6 * 3_600_000;

/** Removes the blobs that nobody can need. Every replica may do so at the same time. */
export class Collector {
  private readonly routine: Routine;
  private nextSweep = 0;
  private stopped = false;

  constructor(
    private readonly parts: BlobParts,
    graceSeconds: number,
  ) {
    const pauseMs = Math.min(Math.max(graceSeconds * 1000, 500), 10_000);
    this.routine = new Routine(pauseMs, parts.log, () => this.removeDue().then(() => this.sweep()));
  }

  stop(): Promise<void> {
    this.stopped = true;
    return this.routine.stop();
  }

  private async removeDue(): Promise<void> {
    const { ledger, remote, outage } = this.parts;
    const keys = await ledger.condemn();
    if (keys.length === 0) return;
    await outage.guard(() => Promise.all(keys.map((key) => remote.remove(key))));
    await ledger.strikeOut(keys);
    this.routine.wake();
  }

  /** Finds what the ledger lacks: an upload that landed after it was given up, or one newer than a restored backup. */
  private async sweep(): Promise<void> {
    if (Date.now() < this.nextSweep) return;
    const { ledger, remote, outage } = this.parts;
    await outage.guard(async () => {
      for await (const keys of remote.list()) {
        if (this.stopped) return;
        await ledger.adopt(keys.filter((key) => key !== MARKER));
      }
    });
    this.nextSweep = Date.now() + SWEEP_MS;
  }
}
