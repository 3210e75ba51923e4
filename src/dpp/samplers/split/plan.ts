import { sum } from '../../numbers/arrays.js';
import { logElementaries, type Selection, selectionOf } from '../../numbers/elementary.js';
import { kept } from '../../numbers/shared.js';
import { alphaForSize } from '../../numbers/spectrum.js';
import type { Problem } from '../../problem.js';
import { CoordinateReader } from '../../state/coordinates/reader.js';
import type { Plan } from '../../strategy.js';
import { loopCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { type Base, shardsOf } from './added.js';
import { type Census, censusOf, checkpointOf } from './census.js';
import { headCost } from './cost.js';
import { designOf, meanResidualItems, slateCost } from './design.js';
import { type DirectionProposal, plainDirections } from './directions.js';
import { pinnedDirections, raise } from './pins.js';
import { type Edits, NO_EDITS, Population } from './population.js';
import { drawSlate, pilot } from './rejection.js';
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

const TOO_CHANGED: Decline = { reason: 'These items are too small a part of those that were prepared.' };
const TOO_ALIKE: Decline = { reason: 'The included items are too nearly alike.' };
const NO_ACCEPTANCE: Decline = { reason: 'Hardly any of its pilot trials were accepted.' };

/** The trials for the ground set as it is, and for the request with its included and excluded items. */
export interface Splits {
  plain(): Split;
  restricted(): { split: Split; chance: number } | Decline;
}

export function splitsOf(problem: Problem, base: Base, k: number): Splits | Decline {
  const { similarity, ground, restriction, budget } = problem;
  const reader = new CoordinateReader(shardsOf(problem, base), budget.host.read);
  const checkpoint = checkpointOf(problem, base, reader);
  const census = budget.remember(ground.key && `${ground.key} census`, () => censusOf(problem, reader, checkpoint));
  const tuning = budget.remember(ground.key && `${ground.key} split k=${k}`, () => tune(problem, base, census, k));
  if (isDecline(tuning)) return tuning;
  const { selection, logHeads, alpha } = tuning;
  const tilt = { masses: selection.values, alpha };
  const scale = Math.exp(-base.kernel.logScale / 2) / Math.sqrt(base.coordinates.unit);

  function splitOf(present: (row: number) => boolean, edits: Edits): Split {
    const population = new Population(reader, checkpoint, census, present, edits);
    const design = designOf(k + (edits.pins?.rows.length ?? 0), Math.max(0, population.residual));
    const directions: DirectionProposal = edits.pins
      ? pinnedDirections(design, population, tilt)
      : plainDirections(design, selection, logHeads);
    return { similarity, scale, shape: ground.shape, population, design, directions };
  }
  const plain = (): Split => splitOf((row) => ground.has(row), NO_EDITS);
  return {
    plain,
    restricted() {
      if (!restriction) return { split: plain(), chance: 1 };
      const { rows, included } = restriction;
      const pinned = included?.rows.length ?? 0;
      budget.spend(headCost(1, rows.size) + loopCost(20 * pinned * reader.columns), 'Including and excluding items');
      const raised = included && raise(similarity, reader, included, tilt);
      if (included && !raised) return TOO_ALIKE;
      const edits = { barred: Int32Array.from(rows), pins: raised?.pins ?? null };
      const split = splitOf((row) => ground.has(row) && !rows.has(row), edits);
      const { population } = split;
      if (!(population.tableMass(population.last) < MOST_WASTE * population.residual)) return TOO_CHANGED;
      return { split, chance: raised?.chance ?? 1 };
    },
  };
}

export function planSplit(problem: Problem, base: Base, k: number): Plan | Decline {
  const { ground, restriction, budget } = problem;
  const splits = splitsOf(problem, base, k);
  if (isDecline(splits)) return splits;
  const restricted = splits.restricted();
  if (isDecline(restricted)) return restricted;
  const { split, chance } = restricted;
  let perSlate: number;
  if (restriction && !isSlight(problem, k)) perSlate = pilot(split, budget) / chance;
  else {
    const key = ground.key && `${ground.key} split pilot k=${k}`;
    perSlate = budget.remember(key, () => pilot(splits.plain(), budget));
    if (restriction) perSlate += 8 * headCost(k, restriction.rows.size);
  }
  if (perSlate === Infinity) return NO_ACCEPTANCE;
  return { method: 'vfx', exact: true, perSlate, draw: (random) => drawSlate(split, perSlate, budget, random) };
}

/** Whether the restriction only excludes items that most slates would not hold anyway, so that it needs no pilot. */
function isSlight({ restriction, ground, similarity }: Problem, k: number): boolean {
  const alike = !ground.weighted && similarity.constantDiagonal !== null;
  return alike && !restriction?.included && (restriction?.rows.size ?? 0) * k < ground.shape.size / 2;
}

function tune({ ground, budget }: Problem, base: Base, census: Census, k: number): Tuning | Decline {
  const m = base.coordinates.basis.directions;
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
