// Cheap draws run on the event loop, which is quickest until it has no time to spare. Then some go to other cores,
// in groups, because sending one alone would cost the loop as much as drawing it.
import type { LoadedDataset } from '../serving/loaded.js';
import type { Call } from './call.js';
import { drawGroup, type Result } from './group.js';
import type { DrawContext } from './offloaded.js';

/** The loop counts as saturated when it was busy for this share of the last window. */
const SATURATED = 0.9;
const WINDOW_MS = 50;
/** Once draws are diverted the loop is less busy, which alone must not end the diversion. */
const STILL_SATURATED = 0.6;
/** Predicted seconds of a draw below which diverting it saves nothing. */
const LEAST_SECONDS = 5e-5;
/** Predicted seconds of draws that may wait for each thread. Any more run on the loop after all. */
const WAITING_SECONDS = 0.003;

interface Waiting {
  call: Call;
  alone(): Promise<object>;
  resolve(answer: object): void;
  reject(error: unknown): void;
}

export class Overflow {
  private readonly waiting = new Map<LoadedDataset, Waiting[]>();
  /** What the last draw on the loop cost, for each dataset. */
  private readonly lastSeconds = new WeakMap<LoadedDataset, number>();
  private waitingSeconds = 0;
  private running = 0;
  private scheduled = false;
  private saturated = false;
  private windowStart = performance.eventLoopUtilization();
  private windowEnds = 0;

  constructor(private readonly context: DrawContext) {}

  drewOnLoop(dataset: LoadedDataset, seconds: number): void {
    this.lastSeconds.set(dataset, seconds);
  }

  /** Null if the call should stay on the loop. `alone` answers it if it proves not to be cheap. */
  take(dataset: LoadedDataset, call: Call, alone: () => Promise<object>): Promise<object> | null {
    const seconds = this.lastSeconds.get(dataset) ?? 0;
    // One core is the loop's.
    const threads = this.context.lanes.width - 1;
    if (seconds < LEAST_SECONDS || this.waitingSeconds >= threads * WAITING_SECONDS || !this.isSaturated()) return null;
    this.waitingSeconds += seconds;
    dataset.held.hold();
    return new Promise<object>((resolve, reject) => {
      const entry = { call, alone, resolve, reject };
      if (!this.waiting.get(dataset)?.push(entry)) this.waiting.set(dataset, [entry]);
      if (this.scheduled) return;
      this.scheduled = true;
      setImmediate(() => this.send());
    }).finally(() => dataset.held.release());
  }

  private isSaturated(): boolean {
    const now = performance.now();
    if (now >= this.windowEnds) {
      const total = performance.eventLoopUtilization();
      const { utilization } = performance.eventLoopUtilization(total, this.windowStart);
      this.saturated = utilization > (this.saturated ? STILL_SATURATED : SATURATED);
      this.windowStart = total;
      this.windowEnds = now + WINDOW_MS;
    }
    return this.saturated;
  }

  private send(): void {
    this.scheduled = false;
    for (const [dataset, entries] of this.waiting) {
      const free = this.context.lanes.width - 1 - this.running;
      const size = Math.ceil(entries.length / Math.max(1, free));
      for (let sent = 0; sent < free && entries.length > 0; sent++) this.run(dataset, entries.splice(0, size));
      if (entries.length === 0) this.waiting.delete(dataset);
    }
    if (this.waiting.size === 0) this.waitingSeconds = 0;
  }

  private run(dataset: LoadedDataset, entries: Waiting[]): void {
    this.running++;
    const calls = entries.map(({ call }) => call);
    const report = (results: Result[]): boolean => {
      for (const result of results) {
        const { resolve, reject } = entries.shift() as Waiting;
        (result instanceof Error ? reject : resolve)(result);
      }
      return true;
    };
    // A request that proves costly leaves the group, or those behind it would wait for it.
    const aside = (): void => {
      const { resolve, alone } = entries.shift() as Waiting;
      resolve(alone());
    };
    drawGroup(this.context, dataset, calls, { lane: 'quick', report, aside })
      .catch((error) => report(entries.map(() => error)))
      .finally(() => {
        this.running--;
        this.send();
      });
  }
}
