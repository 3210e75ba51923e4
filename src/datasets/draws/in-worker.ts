import type { Prepared } from '../../dpp/prepare.js';
import type { Host } from '../../dpp/work/host.js';
import type { Limits } from '../../limits.js';
import type { OpenDataset } from '../../request/answer.js';
import { readExactly } from '../../store/items/io.js';
import type { ItemsRef } from '../../store/items/load.js';
import { openRef } from '../../store/tail/view.js';
import { type Attempt, LEAVE } from './attempt.js';
import { type Call, perform, type Range } from './call.js';
import { buffersOf, encode } from './encoded.js';

/** One revision of a dataset, as a task carries it. */
export interface SharedDataset {
  name: string;
  version: number;
  revision: number;
  ref: ItemsRef;
  prepared: Prepared;
}

/** What a worker may do for a request before it must hand it back. */
export interface Allowance {
  dataset: SharedDataset | null;
  /** The cache entries that the request is known or likely to use. */
  memos: Map<string, unknown>;
  /** When not empty, the task is to build the last of these keys and no more. */
  path: string[];
  /** Keys whose builds fail for this request. The task runs them again, to meet the same error at the same cost. */
  failing: Set<string>;
  /** Predicted seconds. */
  seconds: number;
}

export interface DrawTask extends Allowance {
  call: Call;
  limits: Limits;
  range?: Range;
}

export function share({ name, version, revision, ref, prepared }: SharedDataset): SharedDataset {
  return { name, version, revision, ref, prepared };
}

export function openShared(dataset: SharedDataset | null): OpenDataset | null {
  return dataset && { ...dataset, items: openRef(dataset.ref) };
}

/**
 * A key that the task neither carries nor was told to build is handed back, because only the main thread knows
 * whether it is cached or being built for another request.
 */
export class WorkerHost implements Host {
  readonly used = new Set<string>();
  readonly read = readExactly;
  seconds = 0;
  private readonly building: string[] = [];
  private failed = false;
  private outcome?: Attempt;

  constructor(
    private readonly allowance: Allowance,
    private readonly tick: () => void,
  ) {}

  /** What `work` returns, or why it was left. */
  attempt(work: () => object): Attempt {
    try {
      return { answer: work(), used: [...this.used] };
    } catch (error) {
      if (error === LEAVE && this.outcome) return this.outcome;
      throw error;
    }
  }

  remember<T>(key: string, build: () => T): T {
    const { dataset, memos, path, failing } = this.allowance;
    this.beforeWork(0);
    this.used.add(key);
    if (memos.has(key)) return memos.get(key) as T;
    const mayBuild = !dataset || path.includes(key) || failing.has(key);
    if (!mayBuild) this.leave({ path: [...this.building, key], seconds: this.seconds });
    this.building.push(key);
    let built: T;
    try {
      built = build();
    } catch (error) {
      this.failed ||= key === path.at(-1);
      throw error;
    } finally {
      this.building.pop();
    }
    if (key === path.at(-1)) this.leave({ built });
    if (dataset) memos.set(key, built);
    return built;
  }

  beforeWork(step: number): void {
    const { path, seconds } = this.allowance;
    this.tick();
    if (this.failed) this.leave({ path, seconds: this.seconds, failed: true });
    this.seconds += step;
    if (this.seconds > seconds) this.leave({ path, seconds: this.seconds });
  }

  private leave(reason: Attempt): never {
    this.outcome = reason;
    throw LEAVE;
  }
}

export function runDraw(task: DrawTask, tick: () => void): Attempt & { transfer?: ArrayBuffer[] } {
  const host = new WorkerHost(task, tick);
  const attempt = host.attempt(() =>
    encode(perform(openShared(task.dataset), task.call, task.limits, host, task.range)),
  );
  return 'answer' in attempt ? { ...attempt, transfer: buffersOf([attempt.answer]) } : attempt;
}
