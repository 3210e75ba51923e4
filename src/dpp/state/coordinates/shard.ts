// Items' coordinates on the directions of a basis, which split the kernel as L = BBᵀ + R. See docs/algorithm.md.
import { largeBuffer } from '../../../linalg/large-buffer.js';
import type { Matrix } from '../../../linalg/matrix.js';
import type { Batch, Kernel } from '../../kernel/kernel.js';
import { accumulate } from '../../numbers/arrays.js';
import type { Bulk } from '../bulk.js';

/** Items that share one entry of a table. A proposal finds a group, and then reads its items. */
export const GROUP = 16;

/**
 * Rounding moves a coordinate by at most 2⁻²⁴ of itself. That changes R by a matrix whose trace norm, on any sample, is
 * at most twice that share of the sample's L_ii.
 */
const ROUNDING_MARGIN = 2 ** -23;
const ROUND_UP = 1 + 2 ** -23;
/** Far above what float32 loses of coordinates that are too small for it. */
const LEAST_ROOT = 1e-18;

/** Consecutive items. The residual is kept as one more column, `√r_i`, and drawn from like the others. */
export interface Shard {
  first: number;
  count: number;
  /** A row an item. */
  values: Bulk<Float32Array>;
  /** For each column, the running totals of its squares over the groups. */
  totals: Bulk<Float64Array>;
  /** The last of each column's totals. */
  sums: Float64Array;
}

export interface Projection {
  /** Gives a batch's coordinates, a row an item. */
  project(batch: Batch): Matrix;
  directions: number;
  /** Squares are stored in units of this, which brings them within the range of float32. */
  unit: number;
}

/** The pass over the kernel's positions `from ≤ i < to`. */
export function shardOf(
  kernel: Kernel,
  { project, directions, unit }: Projection,
  from: number,
  to: number,
  tick: () => void,
): Shard {
  const count = to - from;
  const columns = directions + 1;
  const values = new Float32Array(largeBuffer(4 * count * columns));
  const scale = 1 / Math.sqrt(unit);
  const margin = ROUNDING_MARGIN + kernel.similarity.margin;
  kernel.forBlocks(from, to, (batch, start) => {
    tick();
    const { data, rows } = project(batch);
    const diagonal = kernel.diagonal(batch);
    for (let i = 0; i < rows; i++) {
      if (!(diagonal[i] > 0)) continue;
      const at = (start - from + i) * columns;
      const explained = store(data, i * directions, directions, scale, values, at);
      const residual = Math.max(diagonal[i] - explained, 0) + margin * diagonal[i];
      values[at + directions] = Math.sqrt(residual) * scale * ROUND_UP + LEAST_ROOT;
    }
  });
  const totals = tabulate(values, count, columns);
  const groups = Math.ceil(count / GROUP);
  const sums = Float64Array.from({ length: columns }, (_, column) => totals[(column + 1) * groups - 1]);
  return { first: from, count, values: { bulk: values }, totals: { bulk: totals }, sums };
}

/** Returns the squared length of what it stored, before scaling and rounding. */
function store(data: Float64Array, from: number, length: number, scale: number, out: Float32Array, at: number): number {
  let squared = 0;
  for (let j = 0; j < length; j++) {
    const value = data[from + j];
    squared += value * value;
    out[at + j] = value * scale;
  }
  return squared;
}

/** From the rounded values, since those are the ones that are drawn by. */
function tabulate(values: Float32Array, count: number, columns: number): Float64Array {
  const groups = Math.ceil(count / GROUP);
  const totals = new Float64Array(largeBuffer(8 * groups * columns));
  const squares = new Float64Array(columns);
  for (let group = 0; group < groups; group++) {
    squares.fill(0);
    for (let i = group * GROUP; i < Math.min(count, (group + 1) * GROUP); i++) {
      for (let j = 0, at = i * columns; j < columns; j++, at++) squares[j] += values[at] * values[at];
    }
    for (let j = 0; j < columns; j++) totals[j * groups + group] = squares[j];
  }
  for (let j = 0; j < columns; j++) accumulate(totals, j * groups, (j + 1) * groups);
  return totals;
}

export function bytesOfShards(items: number, directions: number): number {
  return items * (directions + 1) * (4 + 8 / GROUP);
}
