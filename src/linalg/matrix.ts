import type { Address } from './kernels.js';
import { addressOf, floats, kernels } from './workspace.js';

/** Row-major and contiguous, with its data in the workspace. */
export interface Matrix {
  readonly rows: number;
  readonly cols: number;
  readonly data: Float64Array;
}

/** Uninitialised. */
export function matrix(rows: number, cols: number): Matrix {
  return { rows, cols, data: floats(rows * cols) };
}

export function zeroMatrix(rows: number, cols: number): Matrix {
  return { rows, cols, data: floats(rows * cols).fill(0) };
}

export function vectorFrom(values: ArrayLike<number>): Float64Array {
  const vector = floats(values.length);
  vector.set(values);
  return vector;
}

export function matrixFrom(values: ArrayLike<number>, rows: number, cols: number): Matrix {
  requireSize(values.length, rows * cols, 'The number of entries');
  return { rows, cols, data: vectorFrom(values) };
}

/** A view of row i. */
export function rowOf(m: Matrix, i: number): Float64Array {
  return rowsOf(m, i, i + 1).data;
}

/** A view of the rows from `from` up to, but not including, `to`. */
export function rowsOf(m: Matrix, from: number, to: number): Matrix {
  if (!(from >= 0 && from <= to && to <= m.rows)) {
    throw new RangeError(`Rows ${from} to ${to} are not within a matrix of ${m.rows} rows.`);
  }
  const { cols, data } = m;
  const rows = to - from;
  return { rows, cols, data: new Float64Array(data.buffer, data.byteOffset + 8 * from * cols, rows * cols) };
}

export function transpose(m: Matrix): Matrix {
  const result = matrix(m.cols, m.rows);
  kernels().transpose(entriesOf(m), m.rows, m.cols, result.data.byteOffset);
  return result;
}

/** Where a kernel finds the matrix. */
export function entriesOf(m: Matrix): Address {
  return addressOf(m.data, m.rows * m.cols);
}

export function requireSize(actual: number, expected: number, what: string): void {
  if (actual !== expected) throw new RangeError(`${what} is ${actual}, and must be ${expected}.`);
}

/** The size of a matrix that must be square. */
export function orderOf(m: Matrix): number {
  requireSize(m.cols, m.rows, "A square matrix's width");
  return m.rows;
}
