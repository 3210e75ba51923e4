// Where trials get their coordinates: from the registration, or from a state built for this very ground set.
import type { Matrix } from '../../../linalg/matrix.js';
import { scaleEntries } from '../../../linalg/products.js';
import { floats } from '../../../linalg/workspace.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Problem } from '../../problem.js';
import type { Coordinates } from '../../state/coordinates/pass.js';
import { CoordinateReader } from '../../state/coordinates/reader.js';
import { type Base, shardsOf } from './added.js';
import { type Census, censusOf, checkpointOf, looseOf } from './census.js';

/** A ground set with coordinates. It names items as its reader does: by row, or by position in its own kernel. */
export interface Frame {
  /** Begins the keys of its memos; null if it serves one request only. */
  key: string | null;
  reader: CoordinateReader;
  checkpoint: Float64Array;
  census: Census;
  has(item: number): boolean;
  /** The request's included and excluded items. */
  barred: Set<number> | undefined;
  /** The kernel of these items, in the units of the coordinates. */
  among(items: Int32Array): Matrix;
  rowOf(item: number): number;
}

export function preparedFrame(problem: Problem, base: Base): Frame {
  const { similarity, ground, budget } = problem;
  const { key } = ground;
  const { quality } = similarity.items;
  const reader = new CoordinateReader(shardsOf(problem, base), budget.host.read);
  const checkpoint = checkpointOf(problem, base, reader);
  const scale = Math.exp(-base.kernel.logScale / 2) / Math.sqrt(base.coordinates.unit);
  return {
    key,
    reader,
    checkpoint,
    census: budget.remember(key && `${key} census`, () => censusOf(reader, checkpoint, looseOf(problem), budget)),
    has: (row) => ground.has(row),
    barred: problem.restriction?.rows,
    among(rows) {
      const points = similarity.load(rows);
      const weights = floats(rows.length).fill(scale);
      if (quality) for (let a = 0; a < rows.length; a++) weights[a] *= quality[rows[a]];
      const block = similarity.between(points, points);
      scaleEntries(block, weights, weights);
      return block;
    },
    rowOf: (row) => row,
  };
}

export function ownFrame(
  { restriction, budget }: Problem,
  kernel: Kernel,
  own: Coordinates,
  key: string | null,
): Frame {
  const reader = new CoordinateReader(own.shards);
  const none = { came: new Int32Array(0), went: new Int32Array(0) };
  return {
    key,
    reader,
    checkpoint: own.moments,
    census: budget.remember(key && `${key} census`, () => censusOf(reader, own.moments, none, budget)),
    has: () => true,
    barred: restriction?.barred,
    among(positions) {
      const block = kernel.among(positions);
      scaleEntries(block, floats(positions.length).fill(1 / own.unit), null);
      return block;
    },
    rowOf: (position) => kernel.rowAt(position),
  };
}
