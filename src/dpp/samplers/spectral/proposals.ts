// Proposals for the projection DPP of some of a low-rank state's directions, from its tables.
import { type Matrix, matrix, rowOf, rowsOf } from '../../../linalg/matrix.js';
import { multiplyTransposed, multiplyVector } from '../../../linalg/products.js';
import { floats, scratch } from '../../../linalg/workspace.js';
import { accumulate } from '../../numbers/arrays.js';
import type { Propose } from '../../numbers/projection.js';
import { drawCumulative, type Random } from '../../numbers/random.js';
import type { Drift } from '../../state/spectral/drift.js';
import type { LowRankView } from '../../state/spectral/view.js';

/** Turns proposals for the old eigenvectors into proposals for the same span over the present items. */
export interface Thinning {
  /** The place of a chosen direction, in proportion to how much it proposes. */
  pick(random: Random): number;
  /** Overwrites each item's entries with those in an orthonormal basis, and its position with −1 if it is dropped. */
  apply(positions: number[], entries: Matrix, random: Random): void;
}

/** The rows that turn an item's features into its entries in the chosen eigenvectors. */
export function whiteningOf({ kernel, state }: LowRankView, chosen: number[]): Matrix {
  const d = kernel.similarity.dimensions;
  const rows = matrix(chosen.length, d);
  for (let j = 0; j < chosen.length; j++) {
    rows.data.set(state.directions.whitening.subarray(chosen[j] * d, (chosen[j] + 1) * d), j * d);
  }
  return rows;
}

/** The numbers that a proposal reads, with so many directions chosen. */
export function proposalNumbers({ kernel, state }: LowRankView, chosen: number): number {
  return kernel.width * (4 * state.directions.group + chosen);
}

/** Proposals are independent of what has been accepted, so they are drawn ahead, and their cache misses overlap. */
export function proposeLowRank(
  view: LowRankView,
  drift: Drift | null,
  chosen: number[],
  thinning: Thinning | null,
  random: Random,
): Propose {
  const k = chosen.length;
  const whitening = whiteningOf(view, chosen);
  const rows = chosen.map((_, j) => rowOf(whitening, j));
  const ahead = Math.min(k, k > 16 ? 16 : 8);
  const entries = floats(ahead * k);
  let positions: number[] = [];
  function refill(): number[] {
    const picks: number[] = [];
    const members: number[] = [];
    const ends: number[] = [];
    while (picks.length < ahead) {
      const pick = thinning ? thinning.pick(random) : Math.floor(random() * k);
      picks.push(pick);
      drawGroup(view, drift, chosen[pick], members, random);
      ends.push(members.length);
    }
    const features = view.kernel.features(view.kernel.load(new Int32Array(members)));
    const squares = floats(view.state.directions.group);
    const drawn = ends.map((end, index) => {
      const start = index ? ends[index - 1] : 0;
      multiplyVector(rowsOf(features, start, end), rows[picks[index]], squares);
      for (let i = 0; i < end - start; i++) squares[i] *= squares[i];
      accumulate(squares, 0, end - start);
      const member = start + drawCumulative(squares, 0, end - start, random);
      features.data.copyWithin(index * features.cols, member * features.cols, (member + 1) * features.cols);
      return members[member];
    });
    const found = multiplyTransposed(rowsOf(features, 0, ahead), whitening);
    thinning?.apply(drawn, found, random);
    entries.set(found.data);
    return drawn;
  }
  return (out) => {
    for (;;) {
      if (positions.length === 0) positions = scratch(refill);
      const position = positions.pop() as number;
      if (position < 0) continue;
      const start = positions.length * k;
      for (let j = 0; j < k; j++) out[j] = entries[start + j];
      return position;
    }
  };
}

/** Draws a table and a group in it, in proportion to their squares in eigenvector j, and lists the group's items. */
function drawGroup(view: LowRankView, drift: Drift | null, j: number, members: number[], random: Random): void {
  const { tables, totals, directions, shardSize } = view.state;
  const parts = drift ? drift.starts.length : 1;
  const part = drift && parts > 1 ? drawCumulative(drift.totals, j * parts, parts, random) : 0;
  let table: Float64Array;
  let first: number;
  let last: number;
  if (drift && part > 0) {
    table = drift.tables[part - 1];
    first = drift.starts[part - 1];
    last = drift.starts[part];
  } else {
    const shard = drawCumulative(totals, j * tables.length, tables.length, random);
    table = tables[shard];
    first = shard * shardSize;
    last = Math.min(first + shardSize, drift ? drift.starts[0] : view.kernel.size);
  }
  const groups = table.length / directions.values.length;
  const start = first + directions.group * drawCumulative(table, j * groups, groups, random);
  const end = Math.min(start + directions.group, last);
  for (let position = start; position < end; position++) members.push(position);
}
