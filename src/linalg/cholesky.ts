import { entriesOf, type Matrix, orderOf, requireSize } from './matrix.js';
import { kernels } from './workspace.js';

/**
 * Overwrites a with its lower Cholesky factor, and zeroes the upper triangle.
 * Returns −1, or the first row whose pivot is not positive; the rows before that one are then still factored.
 */
export function cholesky(a: Matrix): number {
  return kernels().cholesky(entriesOf(a), orderOf(a));
}

/** Each row x of b becomes l⁻¹·x. */
export function solveLower(l: Matrix, b: Matrix): void {
  solve(l, b, false);
}

/** Each row x of b becomes l⁻ᵀ·x. */
export function solveLowerTransposed(l: Matrix, b: Matrix): void {
  solve(l, b, true);
}

function solve(l: Matrix, b: Matrix, transposed: boolean): void {
  const n = orderOf(l);
  requireSize(b.cols, n, "The right-hand sides' length");
  kernels().solve(entriesOf(l), n, entriesOf(b), b.rows, transposed ? 1 : 0);
}
