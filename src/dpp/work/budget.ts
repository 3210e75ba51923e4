import { DppError } from '../../errors.js';
import type { Host } from './host.js';

const ADVICE =
  'Ask for a smaller slate or count, narrow the items with candidates or a filter, ' +
  'or use method greedy or mcmc, which are not exact.';

export function tooExpensive(cause: string): DppError {
  return new DppError('too_expensive', `${cause} ${ADVICE}`);
}

/** The work that one request may do. What it allows does not depend on what happens to be cached. */
export class Budget {
  private spent = 0;
  private unforeseen = 0;

  constructor(
    readonly limit: number,
    readonly host: Host,
  ) {}

  affords(seconds: number): boolean {
    return this.spent + seconds <= this.limit;
  }

  /** Refuses the request unless there is room for this work. */
  require(seconds: number, what: string): void {
    if (this.affords(seconds)) return;
    const total = this.spent + seconds;
    const needed = total < 1e6 ? `about ${Number(total.toPrecision(2))} s of` : 'far too much';
    throw tooExpensive(`${what} would take ${needed} work, and a request may take ${this.limit} s.`);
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
