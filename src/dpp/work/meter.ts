import type { Budget } from './budget.js';

/** Told the predicted seconds of each step before it is done. It may abandon the request. */
export type Meter = (seconds: number) => void;

/** For a draw whose work depends on chance: what its plan predicted is paid for, and the rest is an overrun. */
export function drawMeter(budget: Budget, predicted: number): Meter {
  let left = predicted;
  return (seconds) => {
    if (seconds <= left) budget.host.beforeWork(0);
    else budget.overrun(seconds - left);
    left = Math.max(0, left - seconds);
  };
}
