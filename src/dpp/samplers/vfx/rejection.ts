import { scratch } from '../../../linalg/workspace.js';
import { PLANNING_STREAM, type Random, seededRandom } from '../../numbers/random.js';
import type { Draw } from '../../strategy.js';
import type { Budget } from '../../work/budget.js';
import { checked } from '../ratio.js';

export interface Trial {
  /** The probability with which it is to be accepted. */
  ratio: number;
  /** The slate of an accepted trial, or null if it must be drawn again. */
  finish(): number[] | null;
  /** The probability that `finish` gives a slate, where that is not 1. */
  finishChance?(): number;
}

/** Runs one independent trial a call. */
export type Trials = (random: Random) => Trial;

export interface Forecast {
  /** Predicted seconds for one trial. */
  trialCost: number;
  /** The share of trials that give a slate. */
  acceptance: number;
}

/** Below this, what the pilot trials saw may be rounding error and no slate may be possible at all. */
export const LEAST_ACCEPTANCE = 1e-5;

const PILOT_SECONDS = 0.25;

/** Runs seeded trials until their ratios, which vary little, give the acceptance roughly. */
export function pilot(trials: Trials, trialCost: number, budget: Budget, least = 0): Forecast {
  const random = seededRandom(0, PLANNING_STREAM);
  let total = 0;
  let run = 0;
  // A ratio is 0 when a sample repeats an item too often, so trials go on while none has been telling.
  const unsure = (): boolean => run < Math.max(6, least) || (run < 64 && total < run * 1e-3);
  for (; run < 2 || (unsure() && run * trialCost < PILOT_SECONDS); run++) {
    total += chanceOf(trials, trialCost, budget, random);
  }
  return { trialCost, acceptance: total / run };
}

/** A pilot for trials that are expected to fare as others did. A trial or two that come close settle it. */
export function confirm(trials: Trials, expected: Forecast, budget: Budget): Forecast {
  const { trialCost, acceptance } = expected;
  const random = seededRandom(2, PLANNING_STREAM);
  for (let run = 1, total = 0; run <= 4 && (run - 1) * trialCost < PILOT_SECONDS; run++) {
    total += chanceOf(trials, trialCost, budget, random);
    if (total > Math.max((run * acceptance) / 2, LEAST_ACCEPTANCE)) return expected;
  }
  return pilot(trials, trialCost, budget);
}

function chanceOf(trials: Trials, trialCost: number, budget: Budget, random: Random): number {
  budget.spend(trialCost, 'Trying out this request');
  return scratch(() => {
    const trial = trials(random);
    return Math.max(0, trial.ratio) * (trial.finishChance?.() ?? 1);
  });
}

/** Repeats trials until one is accepted. */
export function drawByRejection(trials: Trials, forecast: Forecast, budget: Budget, random: Random): Draw {
  const attempt = (): number[] | null => {
    const trial = trials(random);
    return random() < checked(trial.ratio) ? trial.finish() : null;
  };
  const { trialCost, acceptance } = forecast;
  for (let count = 1; ; count++) {
    // The usual number of trials has been counted already.
    budget.overrun(count * acceptance > 4 ? trialCost : 0);
    const rows = scratch(attempt);
    if (rows) return { rows, trials: count };
  }
}
