// What changes do to a low-rank state. An item's entries u in the old eigenvectors are still defined, and the sum of
// uuᵀ over the items, which was the identity, gains a term for each added row and loses one for each removed row.
import { type Matrix, matrixFrom, zeroMatrix } from '../../../linalg/matrix.js';
import { addScaled, dot, multiplyTransposed } from '../../../linalg/products.js';
import { scratch } from '../../../linalg/workspace.js';
import type { Changes } from '../../kernel/items.js';
import { addProduct, type KernelShape } from '../../kernel/kernel.js';
import { accumulate, range, sum } from '../../numbers/arrays.js';
import { kept } from '../../numbers/shared.js';
import type { Budget } from '../../work/budget.js';
import { loopCost, productCost } from '../../work/cost.js';
import { summariseBlocks } from './blocks.js';
import { massIn, tableOf } from './low-rank.js';
import type { LowRankView } from './view.js';

export interface Drift {
  /** The sum of uuᵀ over the present items. */
  covariance: Float64Array;
  /** For each direction, the sum of u_j² over all rows, the removed ones too. The tables propose from this. */
  masses: Float64Array;
  /** At least the covariance's diagonal, and large enough to stand clear of what cancelled in it. */
  bounds: Float64Array;
  /** Each direction's bound times its old eigenvalue. These stand in for the eigenvalues. */
  values: Float64Array;
  /** The old directions span the added rows. If not, the state cannot serve. */
  spanned: boolean;
  /** Tables of the added rows. Table t is of the rows from `starts[t]` up to `starts[t + 1]`. */
  tables: Float64Array[];
  starts: number[];
  /** For each direction, running totals over the old rows as one, and then over `tables`. */
  totals: Float64Array;
}

/** A direction's bound is at least this share of its mass, which limits the proposals that fall on removed rows. */
const LEAST_SHARE = 1 / 32;
/** Added rows may have this share of the old trace outside the old directions, which is about its rounding error. */
const MOST_OUTSIDE = 1e-13;
const BATCH = 256;

/** Sums over all the rows of a list, up to the end of one of its blocks. */
interface Moments {
  covariance: Float64Array;
  trace: number;
}

export function driftCost(kernel: KernelShape, rows: number): number {
  const d = kernel.similarity.dimensions;
  return 2 * kernel.cost(rows, 0) + productCost(rows, d, 2.5 * d) + loopCost(d * d + rows * d);
}

export function driftOf(view: LowRankView, changes: Changes, budget: Budget): Drift {
  return budget.remember(`${view.key} drift`, () => scratch(() => buildDrift(view, changes, budget)));
}

function buildDrift(view: LowRankView, { baseCount, removed }: Changes, budget: Budget): Drift {
  const { kernel, state, baseKey } = view;
  const rank = state.directions.values.length;
  const added = summariseBlocks<Moments & { end: number; table: Float64Array }>(
    kernel.size - baseCount,
    `${baseKey} low-rank added`,
    budget,
    (from, to, before) => {
      const [start, end] = [baseCount + from, baseCount + to];
      const { covariance, trace } = momentsOf(view, range(start, end), before, budget);
      const tick = (): void => budget.host.beforeWork(0);
      return { covariance, trace, end, table: scratch(() => tableOf(kernel, state.directions, start, end, tick)) };
    },
  );
  const lost = summariseBlocks<Moments>(removed.length, `${baseKey} low-rank removed`, budget, (from, to, before) =>
    momentsOf(view, removed.subarray(from, to), before, budget),
  ).at(-1);

  budget.spend(loopCost(rank * rank), 'Taking in the changed items');
  const gained = added.at(-1);
  const covariance = gained ? matrixFrom(gained.covariance, rank, rank) : zeroMatrix(rank, rank);
  if (lost) addScaled(covariance.data, -1, matrixFrom(lost.covariance, rank, rank).data);
  const parts = added.length + 1;
  const totals = new Float64Array(rank * parts);
  const [masses, bounds, values] = [new Float64Array(rank), new Float64Array(rank), new Float64Array(rank)];
  let outside = gained?.trace ?? 0;
  for (let j = 0; j < rank; j++) {
    totals[j * parts] = 1;
    for (let t = 1; t < parts; t++) totals[j * parts + t] = massIn(added[t - 1].table, j, rank);
    accumulate(totals, j * parts, (j + 1) * parts);
    masses[j] = totals[(j + 1) * parts - 1];
    covariance.data[j * rank + j] += 1;
    bounds[j] = Math.max(covariance.data[j * rank + j], LEAST_SHARE * masses[j]);
    values[j] = bounds[j] * state.directions.values[j];
    outside -= (gained?.covariance[j * rank + j] ?? 0) * state.directions.values[j];
  }
  return {
    covariance: kept(covariance.data),
    masses,
    bounds,
    values,
    spanned: rank === kernel.similarity.dimensions || outside <= MOST_OUTSIDE * sum(state.directions.values),
    tables: added.map(({ table }) => table),
    starts: [baseCount, ...added.map(({ end }) => end)],
    totals,
  };
}

function momentsOf(view: LowRankView, rows: Int32Array, before: Moments | undefined, budget: Budget): Moments {
  const { kernel, state } = view;
  const rank = state.directions.values.length;
  budget.spend(driftCost(kernel, rows.length), 'Taking in the changed items');
  return scratch(() => {
    const covariance = before ? matrixFrom(before.covariance, rank, rank) : zeroMatrix(rank, rank);
    const trace = (before?.trace ?? 0) + addCovariance(covariance, 1, view, rows, budget);
    return { covariance: kept(covariance.data), trace };
  });
}

/** Adds `sign` times the sum of these items' uuᵀ, and returns the sum of their squared lengths. */
export function addCovariance(
  target: Matrix,
  sign: number,
  { kernel, state }: LowRankView,
  positions: Int32Array,
  budget: Budget,
): number {
  const whitening = matrixFrom(state.directions.whitening, target.rows, kernel.similarity.dimensions);
  let trace = 0;
  for (let start = 0; start < positions.length; start += BATCH) {
    budget.host.beforeWork(0);
    scratch(() => {
      const features = kernel.features(kernel.load(positions.subarray(start, start + BATCH)));
      const columns = multiplyTransposed(whitening, features);
      addProduct(target, sign, columns, columns);
      trace += dot(features.data, features.data);
    });
  }
  return trace;
}
