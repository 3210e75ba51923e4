// The choice of the directions J, in proportion to det(C_JJ) times the design's factor for their number. They are
// proposed as if the covariance C were a diagonal matrix D, and Hadamard's inequality bounds the correction.
import { cholesky } from '../../../linalg/cholesky.js';
import { type Matrix, matrixFrom } from '../../../linalg/matrix.js';
import { scaleEntries } from '../../../linalg/products.js';
import { floats } from '../../../linalg/workspace.js';
import { accumulate } from '../../numbers/arrays.js';
import type { Selection } from '../../numbers/elementary.js';
import { drawCumulative, type Random } from '../../numbers/random.js';
import { chancesOf, type Design } from './design.js';
import type { Population } from './population.js';

export interface DirectionProposal {
  /** Predicted seconds for one call of `draw`. */
  seconds: number;
  /** Increasing. Null if the trial is rejected already. */
  draw(random: Random): Int32Array | null;
  /** The log of the weight that they were proposed by, which is at least `det(C_JJ)`. */
  logBound(chosen: Int32Array): number;
}

/** The covariance of some directions, as correlations. */
export interface Head {
  chosen: Int32Array;
  /** `1 / √C_jj` */
  scales: Float64Array;
  correlations: Matrix;
  /** Their Cholesky factor. */
  factor: Matrix;
  logDeterminant: number;
}

export function logProduct(masses: Float64Array, chosen: Int32Array): number {
  let total = 0;
  for (let a = 0; a < chosen.length; a++) total += Math.log(masses[chosen[a]]);
  return total;
}

/** `selection` is of k of the masses D, and `logHeads[j]` is their `log e_j`. */
export function plainDirections(design: Design, selection: Selection, logHeads: Float64Array): DirectionProposal {
  const totals = chancesOf(design, logHeads);
  accumulate(totals);
  return {
    seconds: 1e-6 + selection.values.length * 2e-9,
    draw: (random) => drawSome(selection, design.k - drawCumulative(totals, 0, totals.length, random), random),
    logBound: (chosen) => logProduct(selection.values, chosen),
  };
}

/** `drawSelection` for any count up to its k, with one random number for each pick. */
function drawSome({ values, k, quotients }: Selection, count: number, random: Random): Int32Array {
  const chosen = new Int32Array(count);
  for (let taken = 0, at = 0; taken < count; taken++) {
    const target = random();
    for (let passedOver = 1; passedOver > target; at++) {
      const quotient = quotients[at * k + count - taken - 1];
      passedOver *= quotient / (values[at] + quotient);
    }
    chosen[taken] = at - 1;
  }
  return chosen;
}

/** Null where the covariance is singular. */
export function headOf(population: Population, chosen: Int32Array): Head | null {
  const j = chosen.length;
  const correlations = population.covariance(chosen);
  const scales = floats(j);
  for (let a = 0; a < j; a++) {
    const mass = correlations.data[a * j + a];
    if (!(mass > 0)) return null;
    scales[a] = 1 / Math.sqrt(mass);
  }
  scaleEntries(correlations, scales, scales);
  const factor = matrixFrom(correlations.data, j, j);
  if (cholesky(factor) >= 0) return null;
  let logDeterminant = 0;
  for (let a = 0; a < j; a++) logDeterminant += 2 * Math.log(factor.data[a * j + a] / scales[a]);
  return { chosen, scales, correlations, factor, logDeterminant };
}
