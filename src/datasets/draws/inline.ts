import type { Host } from '../../dpp/work/host.js';
import type { Limits } from '../../limits.js';
import { slowdown } from '../../linalg/backend.js';
import type { Cache } from '../serving/cache.js';
import type { LoadedDataset, Revision } from '../serving/loaded.js';
import { LEAVE, type Setback } from './attempt.js';
import { type Call, perform } from './call.js';

/** Predicted work that may hold the event loop. */
const INLINE_SECONDS = 0.0015;

/** Answers on the event loop while that is cheap. One instance serves every request, as attempts never overlap. */
export class InlineHost implements Host {
  private dataset: LoadedDataset | null = null;
  private memos: Map<string, unknown> | undefined;
  private readonly building: string[] = [];
  private budget = 0;
  /** The predicted work of the last attempt. */
  seconds = 0;
  /** Why the last attempt gave no answer. */
  setback: Setback = { path: [], seconds: 0 };

  constructor(
    private readonly cache: Cache,
    private readonly limits: Limits,
  ) {}

  /** `memos`, when given, is looked in before the cache and collects every entry that the attempt uses. */
  attempt(
    dataset: LoadedDataset | null,
    revision: Revision | null,
    call: Call,
    memos?: Map<string, unknown>,
  ): object | null {
    this.dataset = dataset;
    this.memos = memos;
    this.seconds = 0;
    // Vectors that are not resident come from disk, which the event loop must not wait for.
    this.budget = dataset === null || dataset.resident ? INLINE_SECONDS / slowdown() : -1;
    try {
      return perform(revision, call, this.limits, this);
    } catch (error) {
      if (error === LEAVE) return null;
      throw error;
    } finally {
      this.dataset = null;
      this.memos = undefined;
    }
  }

  remember<T>(key: string, build: () => T): T {
    const { dataset, memos } = this;
    if (dataset === null) return build();
    if (memos?.has(key)) return memos.get(key) as T;
    const cached = this.cache.memo(dataset, key);
    const value = cached ? (cached.value as T) : this.buildHere(dataset, key, build);
    memos?.set(key, value);
    return value;
  }

  beforeWork(seconds: number): void {
    this.seconds += seconds;
    if (this.seconds <= this.budget) return;
    this.setback = { path: [...this.building], seconds: this.seconds };
    throw LEAVE;
  }

  private buildHere<T>(dataset: LoadedDataset, key: string, build: () => T): T {
    this.building.push(key);
    try {
      const value = build();
      this.cache.addMemo(dataset, key, value);
      return value;
    } finally {
      this.building.pop();
    }
  }
}
