// The products BᵀB of the columns, as a lower triangle row by row. The last entry, of the residual's column, is Σ r_i.
import { transpose } from '../../../linalg/matrix.js';
import { gram } from '../../../linalg/products.js';
import { scratch } from '../../../linalg/workspace.js';
import { shareable } from '../../numbers/shared.js';
import { loopCost, productCost } from '../../work/cost.js';
import type { CoordinateReader } from './reader.js';

const BLOCK = 512;

export const rowStart = (column: number): number => (column * (column + 1)) / 2;

export function zeroMoments(columns: number): Float64Array {
  return shareable<Float64Array>(Float64Array, rowStart(columns));
}

export function diagonalOf(moments: Float64Array, columns: number): Float64Array {
  return Float64Array.from({ length: columns }, (_, column) => moments[rowStart(column) + column]);
}

/** Adds these rows' products to `moments`, or with a `sign` of −1 takes them out. */
export function addMoments(
  moments: Float64Array,
  sign: number,
  reader: CoordinateReader,
  rows: Int32Array,
  tick: () => void,
): void {
  const { columns } = reader;
  for (let start = 0; start < rows.length; start += BLOCK) {
    tick();
    scratch(() => {
      const { data } = gram(transpose(reader.load(rows.subarray(start, start + BLOCK))));
      for (let a = 0, at = 0; a < columns; a++) {
        for (let b = 0; b <= a; b++) moments[at++] += sign * data[a * columns + b];
      }
    });
  }
}

export function momentsCost(rows: number, columns: number): number {
  return productCost(columns, columns / 2, rows) + loopCost(columns * (rows + (columns * Math.ceil(rows / BLOCK)) / 2));
}
