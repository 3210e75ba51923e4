import { DppError } from '../../errors.js';
import { cholesky } from '../../linalg/cholesky.js';
import { matrix } from '../../linalg/matrix.js';
import { scratch } from '../../linalg/workspace.js';
import type { Budget } from '../work/budget.js';
import { loopCost, productCost } from '../work/cost.js';
import type { Items, Vectors } from './items.js';

/** Relative to the diagonal: several times what computing an entry in float32 leaves. */
const TOLERANCE = 2e-6;

function invalid(cause: string): DppError {
  return new DppError('invalid_kernel', `A precomputed kernel must be ${cause}`);
}

/** Refuses a matrix that is not symmetric, or with its ridge not positive semidefinite, up to float32 rounding. */
export function checkPrecomputed({ vectors }: Items, ridge: number, budget: Budget): void {
  const n = vectors.count;
  if (vectors.dimensions !== n) throw invalid(`square, but this one has ${n} rows of ${vectors.dimensions} values.`);
  const seconds = productCost(n, n, n / 4) + loopCost(4 * n * n);
  budget.spend(seconds, 'Checking the kernel');
  const { fault, scale } = inspect(vectors, ridge);
  if (!fault) return;
  // Rounded entries are the usual cause, and a small ridge makes up for them.
  for (let power = -5; power <= 0 && scale > 0 && budget.affords(seconds); power++) {
    const enough = Number((scale * 10 ** power).toPrecision(1));
    if (enough <= ridge) continue;
    budget.spend(seconds, 'Checking the kernel');
    if (!inspect(vectors, enough).fault)
      throw invalid(`positive semidefinite, but ${fault}. A ridge of ${enough} makes it so.`);
  }
  throw invalid(`positive semidefinite, but ${fault}.`);
}

/** Why the matrix with this ridge is not positive semidefinite, if it is not, and its largest diagonal entry. */
function inspect(vectors: Vectors, ridge: number): { fault?: string; scale: number } {
  const n = vectors.count;
  return scratch(() => {
    const block = matrix(n, n);
    const { data } = block;
    const row = new Float32Array(n);
    const roots = new Float64Array(n);
    let scale = 0;
    for (let i = 0; i < n; i++) {
      vectors.read(i, 1, row, 0);
      data.set(row, i * n);
      if (row[i] < 0) throw invalid(`positive semidefinite, but row ${i} has ${shown(row[i])} on the diagonal.`);
      roots[i] = Math.sqrt(row[i] + ridge);
      scale = Math.max(scale, row[i]);
    }
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < i; j++) {
        const most = roots[i] * roots[j];
        const entry = symmetricEntry(data[j * n + i], data[i * n + j], most, j, i);
        if (Math.abs(entry) > most * (1 + 10 * TOLERANCE)) {
          return { fault: `row ${j}, column ${i} is larger than the diagonal allows`, scale };
        }
        data[i * n + j] = most > 0 ? entry / most : 0;
        data[j * n + i] = data[i * n + j];
      }
      // Rounding errors in the entries move an eigenvalue by about √n times their size.
      data[i * n + i] = 1 + TOLERANCE * Math.max(1, Math.sqrt(n) / 4);
    }
    const failed = cholesky(block);
    return { fault: failed >= 0 ? `rows and columns 0 to ${failed} have a negative eigenvalue` : undefined, scale };
  });
}

function symmetricEntry(upper: number, lower: number, scale: number, row: number, column: number): number {
  if (Math.abs(upper - lower) > TOLERANCE * Math.max(scale, Math.abs(upper))) {
    const entries = `row ${row}, column ${column} is ${shown(upper)} and row ${column}, column ${row} is ${shown(lower)}`;
    throw invalid(`symmetric, but ${entries} (counting from 0).`);
  }
  return (upper + lower) / 2;
}

function shown(value: number): number {
  return Number(value.toPrecision(7));
}
