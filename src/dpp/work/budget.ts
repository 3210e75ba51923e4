import { DppError } from '../../errors.js';
import type { Decline } from './decline.js';
import type { Host } from './host.js';

export function tooExpensive(detail: string): DppError {
  return new DppError('too_expensive', detail);
}

/** The work that one request may do. What it allows does not depend on what happens to be cached. */
export class Budget {
  private spent = 0;
  private unforeseen = 0;

  constructor(
    readonly limit: number,
    readonly host: Host,
  ) {}

  /** Predicted seconds so far, with those of what was taken from the cache. */
  get used(): number {
    return this.spent;
  }

  affords(seconds: number): boolean {
    return this.spent + seconds <= this.limit;
  }

  /** The whole limit again, for trying out another request. */
  fresh(): Budget {
    return new Budget(this.limit, this.host);
  }

  /** Null if there is room for this work. For a step that another strategy might do without. */
  check(seconds: number, what: string): Decline | null {
    if (this.affords(seconds)) return null;
    const total = this.spent + seconds;
    const needed = total < 1e6 ? `about ${Number(total.toPrecision(2))} s of` : 'far too much';
    return { reason: `${what} would take ${needed} work, and a request may take ${this.limit} s.`, tooExpensive: true };
  }

  /** Refuses the whole request unless there is room for this work. */
  require(seconds: number, what: string): void {
    const decline = this.check(seconds, what);
    if (decline) throw tooExpensive(decline.reason);
  }

  spend(seconds: number, what: string): void {
    this.require(seconds, what);
    this.host.beforeWork(seconds);
    this.spent += seconds;
  }

  /** Builds a value, or takes it from the cache and charges what building it cost. A null key is never cached. */
  remember<T>(key: string | null, build: () => T): T {
    if (key === null) return build();
    const before = this.spent;
    let entry: { value: T; seconds: number };
    try {
      // What is cached must not depend on what the first request to need it had spent.
      this.spent = 0;
      entry = this.host.remember(key, () => ({ value: build(), seconds: this.spent }));
    } finally {
      this.spent = before;
    }
    this.require(entry.seconds, 'Preparing for this request');
    this.spent += entry.seconds;
    return entry.value;
  }

  /** Counts work that chance or a poor forecast added. Giving up biases nothing, since no slate is returned. */
  overrun(seconds: number): void {
    this.host.beforeWork(seconds);
    this.unforeseen += seconds;
    if (this.unforeseen > 2 * this.limit) throw tooExpensive('Far fewer trials were accepted than was predicted.');
  }
}

/** For work that only `tick` may stop, by throwing. */
export function unlimitedBudget(tick: () => void = () => {}): Budget {
  return new Budget(Infinity, { remember: (_key, build) => build(), beforeWork: tick });
}
