/** What tasks took counts for less by a factor of e after this long. */
const MEMORY_SECONDS = 10;
/** So much work is taken to have gone as predicted, so that one short, late task says little. */
const PRIOR_SECONDS = 1;

/** How much longer than predicted recent tasks took. Threads that share cores run several times slower. */
export class Pace {
  private taken = 0;
  private predicted = 0;
  private updated = 0;

  /** All in seconds. */
  note(now: number, taken: number, predicted: number): void {
    this.forget(now);
    this.taken += taken;
    this.predicted += predicted;
  }

  /** At least 1. */
  slowdown(now: number): number {
    this.forget(now);
    return Math.max(1, (this.taken + PRIOR_SECONDS) / (this.predicted + PRIOR_SECONDS));
  }

  private forget(now: number): void {
    const kept = Math.exp((this.updated - now) / MEMORY_SECONDS);
    this.taken *= kept;
    this.predicted *= kept;
    this.updated = now;
  }
}
