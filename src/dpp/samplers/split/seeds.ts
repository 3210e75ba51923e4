// The projection DPP of the chosen columns B_J, which are only nearly orthogonal.
import { solveLower } from '../../../linalg/cholesky.js';
import { eigenvalues } from '../../../linalg/eigen.js';
import { matrix } from '../../../linalg/matrix.js';
import { scaleEntries } from '../../../linalg/products.js';
import { tridiagonalize } from '../../../linalg/tridiagonal.js';
import { floats, scratch } from '../../../linalg/workspace.js';
import { accumulate } from '../../numbers/arrays.js';
import { drawProjection } from '../../numbers/projection.js';
import { drawCumulative, type Random } from '../../numbers/random.js';
import { checked } from '../ratio.js';
import { seedsCost } from './cost.js';
import type { Head } from './directions.js';
import type { Population } from './population.js';

/** Correlations within this distance of the identity are not worth decomposing. */
const NEAR_IDENTITY = 0.3;

/**
 * Rows are drawn by `Σ_J b_ij² / C_jj`. That is at least μ times their leverage `b_iᵀ C_JJ⁻¹ b_i`, with μ the least
 * eigenvalue of the correlations, so thinning them gives proposals by leverage. Null if μ is lost in rounding error.
 */
export function drawSeeds(
  population: Population,
  head: Head,
  random: Random,
  charge: (seconds: number) => void,
): number[] | null {
  const { chosen, scales, factor } = head;
  const j = chosen.length;
  if (j === 0) return [];
  const least = leastEigenvalue(head);
  if (!(least > 0)) return null;
  const columns = floats(j);
  for (let a = 0; a < j; a++) columns[a] = population.tableMass(chosen[a]) * scales[a] ** 2;
  accumulate(columns);
  charge(seedsCost(j, columns[j - 1] / j / least));

  // Proposals are made j at a time, so that their reads overlap and one solve whitens them all.
  const rows = new Int32Array(j);
  const whitened = matrix(j, j);
  const bounds = floats(j);
  const refill = (): void => {
    population.propose(rows, () => chosen[drawCumulative(columns, 0, j, random)], random);
    whitened.data.set(population.reader.gather(rows, chosen).data);
    scaleEntries(whitened, null, scales);
    for (let i = 0; i < j; i++) bounds[i] = squaredLength(whitened.data, i * j, j) / least;
    solveLower(factor, whitened);
  };
  let next = j;
  const { data } = whitened;
  const propose = (out: Float64Array): number => {
    for (;;) {
      if (next === j) scratch(refill);
      next %= j;
      const i = next++;
      if (random() >= checked(squaredLength(data, i * j, j) / bounds[i])) continue;
      for (let a = 0; a < j; a++) out[a] = data[i * j + a];
      return rows[i];
    }
  };
  return drawProjection(j, propose, random);
}

function squaredLength(values: Float64Array, from: number, length: number): number {
  let total = 0;
  for (let at = from; at < from + length; at++) total += values[at] * values[at];
  return total;
}

/** A lower bound. It takes over the head's correlations. */
function leastEigenvalue({ correlations }: Head): number {
  const { data, rows: j } = correlations;
  const distance = Math.sqrt(Math.max(0, squaredLength(data, 0, j * j) - j) + 1e-14 * j);
  return distance < NEAR_IDENTITY ? 1 - distance : eigenvalues(tridiagonalize(correlations))[j - 1] - 1e-14 * j;
}
