// Cheap draws run on the event loop, which is quickest until it has no time to spare. Then a share of each turn's
// draws goes to other cores, in groups, because sending one alone would cost the loop as much as drawing it.
import type { LoadedDataset } from '../serving/loaded.js';
import type { Call } from './call.js';
import { drawGroup, type Result } from './group.js';
import type { DrawContext } from './offloaded.js';

/** The loop counts as saturated when it was busy for this share of the last window. */
const SATURATED = 0.9;
const WINDOW_MS = 20;
/** Predicted seconds of a draw, and of a group, below which sending it costs more than it saves. */
const LEAST_SECONDS = { draw: 1e-4, group: 1e-3 };
/** Predicted seconds of draws that one turn may gather for each thread. */
const GATHERED_SECONDS = 0.003;

interface Waiting {
  call: Call;
  /** Answers it as if it had never waited here. */
  alone(): object | Promise<object>;
  resolve(answer: object): void;
  reject(error: unknown): void;
}

export class Overflow {
  private readonly waiting = new Map<LoadedDataset, Waiting[]>();
  /** Each dataset's last draw on the loop, which also built the memos of its revision. */
  private readonly lastDraws = new WeakMap<LoadedDataset, { revision: number; seconds: number }>();
  private gathered = 0;
  private running = 0;
  private saturated = false;
  private windowStart = performance.eventLoopUtilization();
  private windowEnds = 0;

  constructor(private readonly context: DrawContext) {}

  drewOnLoop(dataset: LoadedDataset, seconds: number): void {
    if (seconds < LEAST_SECONDS.draw) this.lastDraws.delete(dataset);
    else this.lastDraws.set(dataset, { revision: dataset.now().revision, seconds });
  }

  /** Null if the call should be drawn at once. */
  take(dataset: LoadedDataset, call: Call, alone: Waiting['alone']): Promise<object> | null {
    const last = this.lastDraws.get(dataset);
    const free = this.freeThreads();
    if (last?.revision !== dataset.now().revision || free === 0) return null;
    if (this.gathered >= (free + 1) * GATHERED_SECONDS || !this.isSaturated()) return null;
    if (this.gathered === 0) setImmediate(() => this.divide());
    this.gathered += last.seconds;
    dataset.held.hold();
    return new Promise<object>((resolve, reject) => {
      const entry = { call, alone, resolve, reject };
      if (!this.waiting.get(dataset)?.push(entry)) this.waiting.set(dataset, [entry]);
    }).finally(() => dataset.held.release());
  }

  /** One core is the loop's. */
  private freeThreads(): number {
    return this.context.lanes.width - 1 - this.running;
  }

  private isSaturated(): boolean {
    const now = performance.now();
    if (now >= this.windowEnds) {
      const total = performance.eventLoopUtilization();
      this.saturated = performance.eventLoopUtilization(total, this.windowStart).utilization > SATURATED;
      this.windowStart = total;
      this.windowEnds = now + WINDOW_MS;
    }
    return this.saturated;
  }

  /** The loop keeps a share as large as each thread's, so that it never waits idle for them. */
  private divide(): void {
    for (const [dataset, entries] of this.waiting) {
      const seconds = entries.length * (this.lastDraws.get(dataset)?.seconds ?? 0);
      const shares = Math.min(this.freeThreads() + 1, Math.floor(seconds / LEAST_SECONDS.group), entries.length);
      const size = Math.floor(entries.length / shares);
      for (let share = 1; share < shares; share++) this.run(dataset, entries.splice(0, size));
      entries.forEach(answerAlone);
    }
    this.waiting.clear();
    this.gathered = 0;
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
    const aside = (): void => answerAlone(entries.shift() as Waiting);
    drawGroup(this.context, dataset, calls, { lane: 'quick', report, aside })
      .catch((error) => report(entries.map(() => error)))
      .finally(() => this.running--);
  }
}

function answerAlone({ alone, resolve, reject }: Waiting): void {
  try {
    resolve(alone());
  } catch (error) {
    reject(error);
  }
}
