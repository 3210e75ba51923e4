import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 0.5;

/** Cuts long work on the event loop into slices: `if (pace.due()) await pace.rest()`. */
export class Pace {
  private sliceEnds = performance.now() + SLICE_MS;

  due(): boolean {
    return performance.now() > this.sliceEnds;
  }

  async rest(): Promise<void> {
    await setImmediate();
    this.sliceEnds = performance.now() + SLICE_MS;
  }
}
