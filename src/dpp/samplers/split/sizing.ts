// Whether a registration stores coordinates, and on how many landmarks: as many as the slates of maxK will repay.
import { rowOf } from '../../../linalg/matrix.js';
import { dot } from '../../../linalg/products.js';
import { scratch } from '../../../linalg/workspace.js';
import { Kernel, type KernelShape } from '../../kernel/kernel.js';
import { accumulate, sum } from '../../numbers/arrays.js';
import { logElementaries } from '../../numbers/elementary.js';
import { drawCumulative, drawDistinct, type Random } from '../../numbers/random.js';
import { traceOf } from '../../numbers/spectrum.js';
import { fitCost, whitened } from '../../state/coordinates/directions.js';
import { projectingCost } from '../../state/coordinates/pass.js';
import { whiteningOf } from '../../state/nystrom/basis.js';
import type { NystromState } from '../../state/nystrom/state.js';
import type { Budget } from '../../work/budget.js';
import { productCost } from '../../work/cost.js';
import { designOf, meanResidualItems, slateCost } from './design.js';

/** Items on which the residual that some landmarks leave is measured. */
const PROBES = 128;

export interface Demand {
  k: number;
  draws: number;
  /** Predicted seconds for a slate without coordinates. */
  direct: number;
  /** The numbers of landmarks to choose from, increasing. */
  levels: number[];
}

/** Predicted seconds to give every item coordinates on m landmarks. */
export function priceOf(kernel: KernelShape, m: number): number {
  return fitCost(kernel, m) + projectingCost(kernel, kernel.size, m);
}

/** Null if no level pays. Landmarks and probes are drawn by `importance`. */
export function chooseLandmarks(
  kernel: Kernel,
  state: NystromState,
  importance: Float64Array,
  { k, draws, direct, levels }: Demand,
  random: Random,
  budget: Budget,
): Int32Array | null {
  const probes = probesOf(kernel, importance, random);
  let best: Int32Array | null = null;
  let least = draws * direct;
  for (const level of levels) {
    const price = priceOf(kernel, level);
    if (price >= least) break;
    budget.spend(kernel.cost(level, level / 2 + PROBES) + productCost(level, level, level / 2), 'Choosing landmarks');
    const landmarks = drawDistinct(importance, level, random);
    const residual = scratch(() => residualOf(kernel, landmarks, probes));
    const logHeads = logElementaries(massesFor(state, landmarks.length, residual), k);
    const slate = slateCost(kernel, landmarks.length, k, meanResidualItems(designOf(k, residual), logHeads));
    if (price + draws * slate < least) [best, least] = [landmarks, price + draws * slate];
  }
  return best;
}

/** A weighted sample whose trace, under any projection, estimates the kernel's. */
function probesOf(kernel: Kernel, importance: Float64Array, random: Random): Kernel {
  const totals = Float64Array.from(importance);
  accumulate(totals);
  const step = totals[totals.length - 1] / PROBES;
  const positions = Int32Array.from({ length: PROBES }, () => drawCumulative(totals, 0, totals.length, random));
  const logWeights = Float64Array.from(
    positions,
    (position) => (kernel.spec.logWeights?.[position] ?? 0) + Math.log(step / importance[position]),
  );
  return new Kernel(kernel.similarity, { ...kernel.spec, rows: kernel.rowsAt(positions), logWeights });
}

function residualOf(kernel: Kernel, landmarks: Int32Array, probes: Kernel): number {
  const coordinates = whitened(probes, 0, probes.size, whiteningOf(kernel, landmarks));
  const left = (own: number, i: number): number => own - dot(rowOf(coordinates, i), rowOf(coordinates, i));
  return sum(probes.diagonals().map((own, i) => Math.max(0, left(own, i)) + 2 ** -23 * own));
}

/** The spectrum that is known, and then evenly whatever else m landmarks explain. */
function massesFor({ spectrum }: NystromState, m: number, residual: number): Float64Array {
  const known = spectrum.values.subarray(0, m);
  const more = Math.max(0, traceOf(spectrum) - sum(known) - residual);
  const masses = new Float64Array(m).fill(more / Math.max(1, m - known.length));
  masses.set(known);
  return masses;
}
