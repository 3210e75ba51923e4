import { Pace } from '../../store/pace.js';
import { dropped } from '../workers/reclaim.js';

const MOST_KEPT = 4;
const SLICE_BYTES = 2 ** 18;
const IDLE_MS = 10_000;

/** Shared memory for large bodies. It is used again while they keep coming, as freeing it pauses every thread. */
export class BodyBuffers {
  /** Smallest first. */
  private readonly free: SharedArrayBuffer[] = [];
  private readonly idle = setTimeout(() => this.drop(0), IDLE_MS).unref();

  /** Lends `work` a copy of the body, which no thread may read once `work` has settled. */
  async share<T>(body: Uint8Array, work: (shared: Uint8Array) => Promise<T>): Promise<T> {
    const at = this.free.findIndex(({ byteLength }) => byteLength >= body.length);
    const buffer = at < 0 ? new SharedArrayBuffer(body.length) : this.free.splice(at, 1)[0];
    const shared = new Uint8Array(buffer, 0, body.length);
    try {
      const pace = new Pace();
      for (let from = 0; from < body.length; from += SLICE_BYTES) {
        shared.set(body.subarray(from, from + SLICE_BYTES), from);
        if (pace.due()) await pace.rest();
      }
      return await work(shared);
    } finally {
      this.free.push(buffer);
      this.free.sort((a, b) => a.byteLength - b.byteLength);
      this.drop(MOST_KEPT);
      this.idle.refresh();
    }
  }

  private drop(kept: number): void {
    for (const { byteLength } of this.free.splice(0, Math.max(0, this.free.length - kept))) dropped(byteLength);
  }
}
