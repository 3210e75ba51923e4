import { scratch } from '../../../linalg/workspace.js';
import { PLANNING_STREAM, type Random, seededRandom } from '../../numbers/random.js';
import type { Budget } from '../../work/budget.js';
import { checked } from '../ratio.js';

/** A proposal, to be accepted with probability `ratio`. */
export interface Trial {
  ratio: number;
  /** The slate's positions, or null if the trial fails after all. */
  finish(): number[] | null;
}

export type Trials = (random: Random) => Trial;

export const FAILED: Trial = { ratio: 0, finish: () => null };

/** A pilot stops once its ratios add up to this, so one trial is enough where nearly all are accepted. */
const ENOUGH = 0.5;

/** Roughly the share of trials that are accepted. `finishing` must be set if `finish` can fail. */
export function pilot(trials: Trials, most: number, trialCost: number, finishing: boolean, budget: Budget): number {
  const random = seededRandom(0, PLANNING_STREAM);
  let total = 0;
  let count = 0;
  for (; count < most && total < ENOUGH; count++) {
    budget.spend(trialCost, 'Trying out the sampler');
    total += scratch(() => {
      const { ratio, finish } = trials(random);
      return finishing && !(ratio > 1e-3 && finish()) ? 0 : ratio;
    });
  }
  return Math.min(1, total / count);
}

/** Calls `attempt` until it gives a slate. Attempts far beyond the forecast count as unforeseen work. */
export function repeat(
  attempt: () => number[] | null,
  acceptance: number,
  trialCost: number,
  budget: Budget,
): number[] {
  for (let count = 1; ; count++) {
    const slate = scratch(attempt);
    if (slate) return slate;
    budget.overrun(count * acceptance > 4 ? trialCost : 0);
  }
}

export function decide({ ratio, finish }: Trial, random: Random): number[] | null {
  return random() < checked(ratio) ? finish() : null;
}
