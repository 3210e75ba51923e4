import { scratch } from '../../../linalg/workspace.js';
import { PLANNING_STREAM, type Random, seededRandom } from '../../numbers/random.js';
import type { Draw } from '../../strategy.js';
import type { Budget } from '../../work/budget.js';
import { runTrial, type Split } from './trial.js';

/** A pilot goes on for this long to sharpen its forecast, and for this long to see any acceptance at all. */
const SHARPENING_SECONDS = 0.002;
const SEARCHING_SECONDS = 0.5;
/** Below this, what the pilot trials saw may be rounding error, and no slate may be possible. */
const LEAST_ACCEPTANCE = 1e-4;
/** A pilot counts a trial whose ratio cannot reach this as rejected, and saves its decomposition. */
const NEGLIGIBLE = LEAST_ACCEPTANCE / 100;

/** Predicted seconds for a slate, from seeded trials. Infinite if hardly any would be accepted. */
export function pilot(split: Split, budget: Budget): number {
  const random = seededRandom(0, PLANNING_STREAM);
  let spent = 0;
  let usual = 0;
  let trials = 0;
  let accepted = 0;
  const charge = (seconds: number, chance = 1): void => {
    budget.spend(seconds, 'Trying out this request');
    spent += seconds;
    usual += chance * seconds;
  };
  // Pins make most directions fail, and a large trial alone can take the usual time.
  const patience = (): number => (trials === 1 || (trials === 0 && split.population.pins) ? 4 : 1);
  const unsure = (): boolean => trials < 2 || (trials < 64 && accepted < 0.1);
  while (unsure() ? spent < SEARCHING_SECONDS * patience() : trials < 24 && spent < SHARPENING_SECONDS) {
    scratch(() => {
      const trial = runTrial(split, random, charge);
      if (!trial) return;
      trials++;
      if (trial.ceiling < NEGLIGIBLE) return;
      charge(trial.settling, trial.ceiling);
      accepted += trial.settle().ratio;
    });
  }
  return accepted > LEAST_ACCEPTANCE * trials ? usual / accepted : Infinity;
}

/** Repeats trials until one is accepted and its slate holds every pin. The pins are not returned. */
export function drawSlate(split: Split, perSlate: number, budget: Budget, random: Random): Draw {
  const pins = split.population.pins?.rows;
  let spent = 0;
  let trials = 0;
  const charge = (seconds: number): void => {
    spent += seconds;
    // The usual work has been counted already.
    budget.overrun(spent > 4 * perSlate ? seconds : 0);
  };
  const attempt = (): number[] | null => {
    const trial = runTrial(split, random, charge);
    if (!trial) return null;
    trials++;
    const uniform = random();
    if (uniform >= trial.ceiling) return null;
    charge(trial.settling);
    const { ratio, slate } = trial.settle();
    return uniform < ratio ? slate() : null;
  };
  for (;;) {
    const slate = scratch(attempt);
    const rows = pins && slate ? slate.filter((row) => !pins.includes(row)) : slate;
    if (rows?.length === split.design.k - (pins?.length ?? 0)) return { rows: rows.map(split.frame.rowOf), trials };
  }
}
