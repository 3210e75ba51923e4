import { sum } from '../../numbers/arrays.js';
import { logElementaries, type Selection, selectionOf } from '../../numbers/elementary.js';
import { kept } from '../../numbers/shared.js';
import { alphaForSize } from '../../numbers/spectrum.js';
import type { Problem } from '../../problem.js';
import type { Plan } from '../../strategy.js';
import { loopCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import type { Census } from './census.js';
import { headCost } from './cost.js';
import { designOf, meanResidualItems, slateCost } from './design.js';
import { plainDirections } from './directions.js';
import type { Frame } from './frame.js';
import { pinnedDirections, raise } from './pins.js';
import { NO_EDITS, Population } from './population.js';
import { drawSlate, pilot } from './rejection.js';
import { expectedHits, type Tilt } from './tilt.js';
import type { Split } from './trial.js';

/** What one k needs, for one revision of a ground set. */
interface Tuning {
  /** Of k of the masses D. Each is at least the diagonal entry of the covariance, whatever a request leaves out. */
  selection: Selection;
  logHeads: Float64Array;
  alpha: number;
}

/** Present items must hold at least one part in this many of the tables' mass. Subtraction then keeps enough digits. */
const MOST_WASTE = 2000;
/** A mass is taken to be at least this share of its table, since a smaller one may be rounding error. */
const LEAST_SHARE = 1e-9;

/** Excluded items that a slate would hold fewer of than this, on average, hardly change the acceptance. */
const MOST_HITS = 0.5;

const TOO_CHANGED: Decline = { reason: 'These items are too small a part of those that were prepared.' };
const TOO_ALIKE: Decline = { reason: 'The included items are too nearly alike.' };
const NO_ACCEPTANCE: Decline = { reason: 'Hardly any of its pilot trials were accepted.' };

/** The trials for one request. */
interface Posed {
  split: Split;
  /** About the share of their slates that will hold the included items. */
  chance: number;
  tilt: Tilt;
}

export function splitFor(problem: Problem, frame: Frame, k: number): Posed | Decline {
  const { similarity, ground, budget } = problem;
  const { key, reader, census, barred } = frame;
  const tuning = budget.remember(key && `${key} split k=${k}`, () => tune(problem, census, k));
  if (isDecline(tuning)) return tuning;
  const { selection, logHeads, alpha } = tuning;
  const tilt = { masses: selection.values, alpha };

  const included = problem.restriction?.included;
  const pinned = included?.rows.length ?? 0;
  if (barred) budget.spend(headCost(1, barred.size) + loopCost(20 * pinned * reader.columns), 'Restricting the items');
  const raised = included && raise(similarity, reader, included, tilt);
  if (included && !raised) return TOO_ALIKE;
  const population = new Population(frame, barred ? { barred, pins: raised?.pins ?? null } : NO_EDITS);
  if (!(population.tableMass(population.last) < MOST_WASTE * population.residual)) return TOO_CHANGED;
  const design = designOf(k + pinned, population.residual);
  const directions = raised ? pinnedDirections(design, population, tilt) : plainDirections(design, selection, logHeads);
  return { split: { frame, shape: ground.shape, population, design, directions }, chance: raised?.chance ?? 1, tilt };
}

export function planSplit(problem: Problem, frame: Frame, k: number): Plan | Decline {
  const { budget } = problem;
  const posed = splitFor(problem, frame, k);
  if (isDecline(posed)) return posed;
  const perSlate = usualSeconds(problem, frame, k, posed) ?? pilot(posed.split, budget) / posed.chance;
  if (perSlate === Infinity) return NO_ACCEPTANCE;
  return { method: 'vfx', exact: true, perSlate, draw: (random) => drawSlate(posed.split, perSlate, budget, random) };
}

/** The cached forecast of the whole ground set. Null if the request's own pilot is needed, or is the cheaper way. */
function usualSeconds(problem: Problem, frame: Frame, k: number, { split, tilt }: Posed): number | null {
  const { budget } = problem;
  const { key, reader, barred } = frame;
  if (split.population.pins) return null;
  const seconds = budget.remember(key && `${key} split pilot k=${k}`, () => {
    const plain = splitFor({ ...problem, restriction: null }, { ...frame, barred: undefined }, k);
    return isDecline(plain) ? Infinity : pilot(plain.split, budget);
  });
  if (!barred) return seconds;
  const reading = loopCost((barred.size * reader.columns) / 2);
  if (seconds === Infinity || reading > 3 * seconds) return null;
  budget.spend(reading, 'Excluding items');
  return expectedHits(reader, Int32Array.from(barred), tilt) < MOST_HITS
    ? seconds + 4 * headCost(k, barred.size)
    : null;
}

function tune({ ground, budget }: Problem, census: Census, k: number): Tuning | Decline {
  const m = census.masses.length - 1;
  budget.spend(loopCost(m * (6 * k + 50)), 'Weighing the directions');
  const shards = census.totals.length / (m + 1);
  const tables = census.masses.map((_, column) => census.totals[(column + 1) * shards - 1]);
  const masses = census.masses.subarray(0, m).map((mass, j) => Math.max(mass, LEAST_SHARE * tables[j], 1e-200));
  const residual = census.masses[m];
  const selection = selectionOf(masses, k);
  const logHeads = logElementaries(masses, k);
  const alpha = alphaForSize({ values: masses, rest: residual }, k);
  const waste = sum(masses.map((mass, j) => (alpha * tables[j]) / (1 + alpha * mass))) / k;
  if (!(waste < MOST_WASTE && tables[m] < MOST_WASTE * residual)) return TOO_CHANGED;
  const seconds = slateCost(ground.shape, m, k, meanResidualItems(designOf(k, residual), logHeads));
  const decline = budget.check(seconds, `An exact slate of ${k} items`);
  return decline ?? { selection: { ...selection, quotients: kept(selection.quotients) }, logHeads, alpha };
}
