import { DppError } from '../../errors.js';
import { cholesky } from '../../linalg/cholesky.js';
import { matrix } from '../../linalg/matrix.js';
import { scratch } from '../../linalg/workspace.js';
import type { Budget } from '../work/budget.js';
import { loopCost, productCost } from '../work/cost.js';
import type { Items } from './items.js';

/** Relative to the diagonal: several times what computing an entry in float32 leaves. */
const TOLERANCE = 2e-6;

function invalid(cause: string): DppError {
  return new DppError('invalid_kernel', `A precomputed kernel must be ${cause}`);
}

/** Refuses a matrix that is not symmetric and positive semidefinite, up to float32 rounding. */
export function checkPrecomputed({ vectors }: Items, budget: Budget): void {
  const n = vectors.count;
  if (vectors.dimensions !== n) throw invalid(`square, but this one has ${n} rows of ${vectors.dimensions} values.`);
  budget.spend(productCost(n, n, n / 4) + loopCost(4 * n * n), 'Checking the kernel');
  scratch(() => {
    const block = matrix(n, n);
    const { data } = block;
    const row = new Float32Array(n);
    const roots = new Float64Array(n);
    for (let i = 0; i < n; i++) {
      vectors.read(i, 1, row, 0);
      data.set(row, i * n);
      if (row[i] < 0) throw invalid(`positive semidefinite, but row ${i} has ${shown(row[i])} on the diagonal.`);
      roots[i] = Math.sqrt(row[i]);
    }
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < i; j++) {
        const entry = correlation(data[j * n + i], data[i * n + j], roots[i] * roots[j], j, i);
        data[i * n + j] = entry;
        data[j * n + i] = entry;
      }
      // Rounding errors in the entries move an eigenvalue by about √n times their size.
      data[i * n + i] = 1 + TOLERANCE * Math.max(1, Math.sqrt(n) / 4);
    }
    const failed = cholesky(block);
    if (failed >= 0) {
      throw invalid(`positive semidefinite, but rows and columns 0 to ${failed} have a negative eigenvalue.`);
    }
  });
}

function correlation(upper: number, lower: number, scale: number, row: number, column: number): number {
  if (Math.abs(upper - lower) > TOLERANCE * Math.max(scale, Math.abs(upper))) {
    const entries = `row ${row}, column ${column} is ${shown(upper)} and row ${column}, column ${row} is ${shown(lower)}`;
    throw invalid(`symmetric, but ${entries} (counting from 0).`);
  }
  if (Math.abs(upper) > scale * (1 + 10 * TOLERANCE)) {
    throw invalid(`positive semidefinite, but row ${row}, column ${column} is larger than the diagonal allows.`);
  }
  return scale > 0 ? (upper + lower) / (2 * scale) : 0;
}

function shown(value: number): number {
  return Number(value.toPrecision(7));
}
