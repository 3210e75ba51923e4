import type { Kernel } from '../../kernel/kernel.js';
import { largest, sum } from '../../numbers/arrays.js';
import { logElementaries, logElementary, selectionChances, selectionOf } from '../../numbers/elementary.js';
import type { Spectrum } from '../../numbers/spectrum.js';
import type { Metric, NystromState } from '../../state/nystrom/state.js';
import { trialCost } from '../../work/cost.js';

/** Beyond this a single trial takes many seconds and most of the workspace. */
const MOST_SAMPLED = 6000;

/** t decreasing numbers with the spectrum's total: its largest values, then one level. Equal values stay together. */
export function waterFill({ values, rest }: Spectrum, t: number): Float64Array {
  // Summed from the small end, so that the level is accurate beside values far above it.
  let r = Math.min(values.length, t - 1);
  let tail = sum(values, r) + rest;
  while (r > 0 && (values[r - 1] <= tail / (t - r) || (r < values.length && values[r - 1] === values[r]))) {
    tail += values[--r];
  }
  const x = new Float64Array(t).fill(tail / (t - r));
  x.set(values.subarray(0, r));
  return x;
}

/** The metric whose eigenvalues are the gradient of log e_k at x, and `log e_k(x)`. */
export function tangentAt({ bands }: NystromState, x: Float64Array, k: number): { metric: Metric; logBound: number } {
  const selection = selectionOf(x, k);
  const gradient = selectionChances(selection).map((chance, j) => chance / x[j]);
  const level = x[x.length - 1];
  const top = gradient[x.length - 1];
  const gains = bands.map(({ value }) => (value > level ? gradient[x.indexOf(value)] : top));
  return { metric: { bands: gains, top }, logBound: selection.logElementary };
}

/** `log(t(t−1)…(t−k+1) / t^k)` */
export function logDistinct(t: number, k: number): number {
  let total = 0;
  for (let i = 1; i < k; i++) total += Math.log1p(-i / t);
  return total;
}

/** `log e_k` of the spectrum with its rest spread infinitely thin, which is at least `log e_k` of the kernel. */
function logElementaryCeiling({ values, rest }: Spectrum, k: number): number {
  let logTerm = 0;
  const terms = logElementaries(values, k).reverse();
  for (let j = 1; j <= k; j++) {
    logTerm += Math.log(rest / j);
    terms[j] += logTerm;
  }
  const top = largest(terms);
  return top + Math.log(sum(terms.map((term) => Math.exp(term - top))));
}

export interface SampleSize {
  t: number;
  trialCost: number;
  /** The acceptance if the landmarks missed nothing of note. */
  ceiling: number;
}

/**
 * The t that makes a slate cheapest. Acceptance is `e_k(L) · t(t−1)…(t−k+1) / (t^k · e_k(x))`, and e_k(L) does not
 * depend on t, so no trial is needed to compare sizes.
 */
export function chooseSampleSize(kernel: Kernel, spectrum: Spectrum, k: number): SampleSize {
  const logCeiling = logElementaryCeiling(spectrum, k);
  let best: SampleSize = { t: k, trialCost: Infinity, ceiling: 1 };
  let bestLogCost = Infinity;
  for (let t = k; t <= Math.max(k, MOST_SAMPLED); t = Math.ceil(t * 1.2)) {
    const cost = trialCost(Math.min(t, kernel.size), kernel.width) + t * 5e-8;
    if (Math.log(cost) > bestLogCost) break;
    const logAcceptance = logCeiling + logDistinct(t, k) - logElementary(waterFill(spectrum, t), k);
    if (Math.log(cost) - logAcceptance < bestLogCost) {
      bestLogCost = Math.log(cost) - logAcceptance;
      best = { t, trialCost: cost, ceiling: Math.exp(logAcceptance) };
    }
  }
  return best;
}
