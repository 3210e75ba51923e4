// Predicted seconds for the steps of a trial with j directions, e residual items and a sample of t.
import type { KernelShape } from '../../kernel/kernel.js';
import { blockCost, eigenCost, loopCost, productCost, projectionCost } from '../../work/cost.js';

/** Reading one scattered row, which mostly waits for memory. */
const SCATTERED_ROW = 1.5e-7;

/** Factoring the directions' covariance, after correcting it for so many rows. */
export function headCost(j: number, corrections: number): number {
  const correcting = corrections * (SCATTERED_ROW + loopCost(2 * j)) + productCost(j, j / 2, corrections);
  return 3e-6 + loopCost(2 * j * j) + productCost(j, j, j / 2) + correcting;
}

/** `waste` is the number of rows that are drawn from the tables for each proposal. */
export function seedsCost(j: number, waste: number): number {
  const rows = waste * j * (Math.log(j + 1) + 1);
  return (
    eigenCost(j, 0) + projectionCost(j, 0) / 2 + rows * (4 * SCATTERED_ROW + loopCost(2 * j) + productCost(j, j, 1))
  );
}

/** The residual kernel of the sample, and its trace on the complement of the directions. */
export function residualCost(kernel: KernelShape, directions: number, j: number, t: number): number {
  const kernels = kernel.cost(t, t / 2) + blockCost(t, t / 2, directions);
  return 1e-5 + t * (4 * SCATTERED_ROW + loopCost(2 * j)) + kernels + productCost(t, j, t + 3 * j);
}

/** Its eigenvalues, and the slate if the trial is accepted. */
export function decomposingCost(j: number, e: number, t: number): number {
  return productCost(t, t, j) + eigenCost(t, e) + projectionCost(j + e, 10 * (j + e));
}
