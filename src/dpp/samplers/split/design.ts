// The first step of a trial: how many of the k items, e, are left to the residual, and the sample size t for each e.
import type { KernelShape } from '../../kernel/kernel.js';
import { largest, sum } from '../../numbers/arrays.js';
import { decomposingCost, headCost, residualCost, seedsCost } from './cost.js';

export interface Design {
  k: number;
  /** By e. Any t ≥ k is exact. */
  sizes: Int32Array;
  /** By e: `log(ρ^e / e! · (t / (t − j))^e)`, which the directions' weight is multiplied by. */
  logFactors: Float64Array;
}

/** Minimises `exp(je / s) · (j + s)^2.5`: the trials that s items beside the j seeds take, times the cost of each. */
export function sampleSize(j: number, e: number): number {
  return e === 0 ? j : j + Math.max(e, Math.ceil((j * (e + Math.sqrt(e * e + 10 * e))) / 5));
}

export function designOf(k: number, residual: number): Design {
  const sizes = new Int32Array(k + 1).fill(k);
  const logFactors = new Float64Array(k + 1);
  for (let e = 1, logTerm = 0; e <= k; e++) {
    const t = sampleSize(k - e, e);
    logTerm += Math.log(residual / e);
    sizes[e] = t;
    logFactors[e] = logTerm + logLoss(k - e, e, t);
  }
  return { k, sizes, logFactors };
}

function logLoss(j: number, e: number, t: number): number {
  return e === 0 ? 0 : e * Math.log(t / (t - j));
}

/** Numbers that add up to 1, from their logarithms. */
export function normalized(logs: Float64Array): Float64Array {
  const top = largest(logs);
  const weights = logs.map((log) => Math.exp(log - top));
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/** The law of e in a trial. `logHeads[j]` is `log e_j` of the directions' masses. */
export function chancesOf({ k, logFactors }: Design, logHeads: Float64Array): Float64Array {
  return normalized(logFactors.map((logFactor, e) => logFactor + logHeads[k - e]));
}

export function meanResidualItems(design: Design, logHeads: Float64Array): number {
  return sum(chancesOf(design, logHeads).map((chance, e) => chance * e));
}

/** Predicted seconds for a slate, if the residual's eigenvalues are many and even. No trial is run. */
export function slateCost(kernel: KernelShape, directions: number, k: number, meanE: number): number {
  const e = Math.min(k, Math.max(1, Math.round(meanE)));
  const t = sampleSize(k - e, e);
  // The share of trials with a residual item. The others are accepted at once.
  const share = 1 - Math.exp(-meanE);
  const acceptance = 1 - share + share * Math.exp(-logLoss(k - e, e, t));
  const trial = 2 * headCost(k - e, 0) + seedsCost(k - e, 1.5) + share * residualCost(kernel, directions, k - e, t);
  return trial / acceptance + share * 2 * decomposingCost(k - e, e, t);
}
