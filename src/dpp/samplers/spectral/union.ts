// DPP(α(BBᵀ + D)) is the union of two independent draws: each item with probability p_i = αD_ii / (1 + αD_ii), and the
// DPP of the rows B_i·√(α(1 − p_i)). This is what the two need for one α, from passes over the ground set.
import { matrixFrom } from '../../../linalg/matrix.js';
import { dot, multiplyTransposed, scaleEntries } from '../../../linalg/products.js';
import { floats, scratch } from '../../../linalg/workspace.js';
import { Kernel, type KernelSpec, weightedSpec } from '../../kernel/kernel.js';
import { accumulate, sum } from '../../numbers/arrays.js';
import { shareable } from '../../numbers/shared.js';
import { solveAlpha } from '../../numbers/solve.js';
import { RESOLVED_RANGE } from '../../numbers/spectrum.js';
import { buildOnThisThread } from '../../state/build.js';
import { LOW_RANK } from '../../state/spectral/builder.js';
import { covarianceOf, type LowRankState, lowRankCost } from '../../state/spectral/low-rank.js';
import type { Budget } from '../../work/budget.js';
import { loopCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';

export interface Union {
  logAlpha: number;
  /** Of the reweighted rows, whose DPP is drawn at `exp(state.kernel.logScale)`. */
  state: LowRankState;
  /** Running totals of the rates −log(1 − p_i), at which the items arrive on their own. */
  rates: Float64Array;
  /** The log of det(I + αL). */
  logNormalizer: number;
  meanSize: number;
}

/** At this rate an item fails to arrive with a probability of 4e-18, so a higher one would only waste proposals. */
const HIGHEST_RATE = 40;
const TINY_RIDGE: Decline = { reason: 'The ridge is too small beside the rest of the kernel for this size.' };

/** log(1 + eˣ) */
const softplus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

/** The log of αD_ii. */
export function logOddsAt(kernel: Kernel, logAlpha: number, position: number): number {
  return logAlpha + (kernel.spec.logWeights?.[position] ?? 0) + Math.log(kernel.similarity.spec.ridge);
}

export function unionAt(kernel: Kernel, logAlpha: number, budget: Budget): Union | Decline {
  const { similarity, size: n } = kernel;
  budget.spend(loopCost(80 * n) + lowRankCost(kernel) / 2, 'Weighing the items');
  const logRidge = Math.log(similarity.spec.ridge);
  const [once, twice] = [shareable<Float64Array>(Float64Array, n), new Float64Array(n)];
  const rates = shareable<Float64Array>(Float64Array, n);
  let [lone, logNormalizer] = [0, 0];
  for (let i = 0; i < n; i++) {
    const logOdds = logOddsAt(kernel, logAlpha, i);
    const rate = softplus(logOdds);
    once[i] = -softplus(-logOdds) - logRidge;
    twice[i] = once[i] - rate;
    rates[i] = Math.min(rate, HIGHEST_RATE);
    lone -= Math.expm1(-rate);
    logNormalizer += rate;
  }
  accumulate(rates);
  const spec = weightedSpec(kernel.spec.rows, once);
  const state = buildOnThisThread(LOW_RANK, new Kernel(similarity, spec), { k: 1, draws: 1 }, budget);
  if (isDecline(state)) return state;
  const values = state.directions.values.map((value) => value * Math.exp(spec.logScale));
  if (values[0] > RESOLVED_RANGE) return TINY_RIDGE;
  const others = scratch(() => meanOfOthers(kernel, state, values, { ...spec, logWeights: twice }, budget));
  return {
    logAlpha,
    state,
    rates,
    logNormalizer: logNormalizer + sum(values.map(Math.log1p)),
    meanSize: lone + others,
  };
}

/** The mean number of items that only the low-rank part draws. `spec` has the state's weights times 1 − p_i. */
function meanOfOthers(
  kernel: Kernel,
  state: LowRankState,
  values: Float64Array,
  spec: KernelSpec,
  budget: Budget,
): number {
  const { similarity } = kernel;
  const d = similarity.dimensions;
  const covariance = covarianceOf(new Kernel(similarity, spec), 0, kernel.size, () => budget.host.beforeWork(0));
  const rows = matrixFrom(state.directions.whitening, values.length, d);
  const scales = floats(values.length);
  for (let j = 0; j < values.length; j++) scales[j] = Math.sqrt(values[j] / (1 + values[j]));
  scaleEntries(rows, scales, null);
  return dot(rows.data, multiplyTransposed(rows, matrixFrom(covariance, d, d)).data);
}

/** The union whose mean size is within `tolerance` of `size`. */
export function unionOfSize(kernel: Kernel, size: number, tolerance: number, budget: Budget): Union | Decline {
  const { size: n, similarity } = kernel;
  budget.spend(loopCost(300 * n), 'Solving for alpha');
  // α is measured by the odds of the item at the edge of the slate, which keeps it in range under steep weights.
  const sorted = Float64Array.from({ length: n }, (_, i) => logOddsAt(kernel, 0, i)).sort();
  const logUnit = -sorted[Math.max(0, n - Math.ceil(size))];
  const odds = sorted.map((logOdds) => Math.exp(Math.min(logOdds + logUnit, 300)));
  // The first guess takes the vectors to be of unit length and spread evenly, and reads none of them.
  function roughMean(alpha: number): number {
    let [lone, spread] = [0, 0];
    for (let i = 0; i < n; i++) {
      const left = 1 / (1 + alpha * odds[i]);
      lone += alpha * odds[i] * left;
      spread += (alpha * odds[i] * left * left) / similarity.spec.ridge;
    }
    return lone + spread / (1 + spread / similarity.dimensions);
  }
  const guess = solveAlpha(roughMean, size, size / n, 0.01 * size) ?? 1;
  let union: Union | Decline = TINY_RIDGE;
  function meanAt(alpha: number): number {
    union = scratch(() => unionAt(kernel, Math.log(alpha) + logUnit, budget));
    return isDecline(union) ? Number.NaN : union.meanSize;
  }
  return solveAlpha(meanAt, size, guess, tolerance) === null && !isDecline(union) ? TINY_RIDGE : union;
}
