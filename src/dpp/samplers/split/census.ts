// The moments BᵀB of a ground set that was changed or filtered since the preparation: a checkpoint, which many
// revisions share, and the few rows that came or went after it.
import { scratch } from '../../../linalg/workspace.js';
import { accumulate, range } from '../../numbers/arrays.js';
import { kept, shareable } from '../../numbers/shared.js';
import type { Problem } from '../../problem.js';
import { addMoments, diagonalOf, momentsCost, zeroMoments } from '../../state/coordinates/moments.js';
import type { CoordinateReader } from '../../state/coordinates/reader.js';
import type { Budget } from '../../work/budget.js';
import { loopCost } from '../../work/cost.js';
import type { Base } from './added.js';

/** Checkpoints lie at multiples of these numbers of changes. Each is built from the coarser one before it. */
const STEPS = [128, 2048];

/** How many of the tail's added rows, and of its removals, are counted. */
interface Mark {
  added: number;
  removed: number;
}

/** The ground set's rows that came, and that went, between two marks. A row may be in both. */
export interface Difference {
  came: Int32Array;
  went: Int32Array;
}

/** What holds for one revision of one ground set. */
export interface Census extends Difference {
  /** The sum of each column's squares over the ground set. */
  masses: Float64Array;
  /** For each column, the running totals over the shards, of all their rows. */
  totals: Float64Array;
}

const rounded = ({ added, removed }: Mark, step: number): Mark => ({
  added: added - (added % step),
  removed: removed - (removed % step),
});

export function markOf({ similarity }: Problem): Mark {
  const { changes, vectors } = similarity.items;
  return { added: vectors.count - (changes?.baseCount ?? vectors.count), removed: changes?.removed.length ?? 0 };
}

/** At most how many rows lie between the checkpoint and the present. */
export function looseRows({ added, removed }: Mark): number {
  return (added % STEPS[0]) + (removed % STEPS[0]);
}

export function checkpointOf(problem: Problem, base: Base, reader: CoordinateReader, level = 0): Float64Array {
  if (level === STEPS.length) return baseMoments(problem, base, reader);
  const now = markOf(problem);
  const mark = rounded(now, STEPS[level]);
  const before = rounded(now, STEPS[level + 1] ?? Number.MAX_SAFE_INTEGER);
  const earlier = (): Float64Array => checkpointOf(problem, base, reader, level + 1);
  if (mark.added === before.added && mark.removed === before.removed) return earlier();
  const key = `${base.key} ${problem.ground.base?.filter?.key ?? 'all'} moments ${mark.added},${mark.removed}`;
  return problem.budget.remember(key, () => changed(problem, reader, earlier(), between(problem, before, mark)));
}

/** The rows that came and went after the checkpoint. */
export function looseOf(problem: Problem): Difference {
  const now = markOf(problem);
  return between(problem, rounded(now, STEPS[0]), now);
}

export function censusOf(
  reader: CoordinateReader,
  checkpoint: Float64Array,
  loose: Difference,
  budget: Budget,
): Census {
  const { columns, shards } = reader;
  const { came, went } = loose;
  budget.spend(loopCost(2 * columns * (came.length + went.length + shards.length)), 'Weighing the directions');
  const masses = diagonalOf(checkpoint, columns);
  addSquares(masses, 1, reader, came);
  addSquares(masses, -1, reader, went);
  const totals = shareable<Float64Array>(Float64Array, columns * shards.length);
  for (let column = 0, at = 0; column < columns; column++) {
    for (const { sums } of shards) totals[at++] = sums[column];
    accumulate(totals, at - shards.length, at);
  }
  return { came, went, masses, totals };
}

function addSquares(masses: Float64Array, sign: number, reader: CoordinateReader, rows: Int32Array): void {
  scratch(() => {
    const { data, cols } = reader.load(rows);
    for (let at = 0; at < data.length; at += cols) for (let j = 0; j < cols; j++) masses[j] += sign * data[at + j] ** 2;
  });
}

/** Of the prepared rows that pass the filter: their own sum, or the whole less the others if those are fewer. */
function baseMoments(problem: Problem, { key, coordinates }: Base, reader: CoordinateReader): Float64Array {
  const { ground, budget, similarity } = problem;
  const filter = ground.base?.filter;
  if (!filter) return coordinates.moments;
  return budget.remember(`${key} ${filter.key} moments`, () => {
    const rows = range(0, similarity.items.changes?.baseCount ?? similarity.items.vectors.count);
    const passed = passing(problem, rows);
    const none = new Int32Array(0);
    if (2 * passed.length < rows.length) {
      return changed(problem, reader, zeroMoments(reader.columns), { came: passed, went: none });
    }
    for (const row of passed) rows[row] = -1;
    return changed(problem, reader, coordinates.moments, { came: none, went: rows.filter((row) => row >= 0) });
  });
}

function between(problem: Problem, from: Mark, to: Mark): Difference {
  const { baseCount = 0, removed = new Int32Array(0) } = problem.similarity.items.changes ?? {};
  return {
    came: passing(problem, range(baseCount + from.added, baseCount + to.added)),
    went: passing(problem, removed.slice(from.removed, to.removed)),
  };
}

function passing({ ground: { base }, budget }: Problem, rows: Int32Array): Int32Array {
  if (!base?.filter) return rows;
  const { passes } = base.filter;
  budget.spend(rows.length * base.testSeconds, `Filtering ${rows.length} items`);
  return rows.filter((row) => passes(row));
}

function changed({ budget }: Problem, reader: CoordinateReader, start: Float64Array, by: Difference): Float64Array {
  const seconds = momentsCost(by.came.length + by.went.length, reader.columns) + loopCost(start.length);
  budget.spend(seconds, 'Updating the covariance');
  const tick = (): void => budget.host.beforeWork(0);
  const moments = kept(start);
  addMoments(moments, 1, reader, by.came, tick);
  addMoments(moments, -1, reader, by.went, tick);
  return moments;
}
