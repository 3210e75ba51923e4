// DPP-VFX: Algorithm 1 of Dereziński, Calandriello and Valko (2019), with the paper's names.

import type { Kernel } from '../../kernel/kernel.js';
import { drawIndependently } from '../../numbers/elementary.js';
import { drawPoisson, type Random } from '../../numbers/random.js';
import type { Budget } from '../../work/budget.js';
import { trialCost } from '../../work/cost.js';
import { IntermediateKernel } from './intermediate.js';
import type { Proposal, Sample } from './proposal.js';
import type { Trials } from './rejection.js';

export interface Algorithm1 {
  alpha: number;
  /** The sum of the scores l_i. */
  s: number;
  /** `q / s`. Any positive value is exact; a larger one buys acceptance with larger samples. */
  oversampling: number;
  /** `log det(I + αL̂) − z`, for the Nyström approximation L̂. */
  logBound: number;
  /** How many times as many items are proposed, where the proposal is not that of the scores that add up to s. */
  intensity?: number;
}

/** Draws the sample σ, of t items, and forms L̃. */
export function drawIntermediate(
  proposal: Proposal,
  { alpha, s, oversampling, intensity = 1 }: Algorithm1,
  random: Random,
): { intermediate: IntermediateKernel; t: number } {
  const sigma: Sample = new Map();
  const t = proposal.add(sigma, drawPoisson(intensity * meanSampleSize(s, oversampling), random), random);
  return { intermediate: new IntermediateKernel(proposal.kernel, sigma, alpha / oversampling), t };
}

/** Trials for DPP(αL). With `k`, a slate of another size is drawn again, which gives the paper's k-DPP. */
export function algorithm1(proposal: Proposal, rule: Algorithm1, k?: number): Trials {
  const { oversampling, logBound } = rule;
  return (random) => {
    const { intermediate, t } = drawIntermediate(proposal, rule, random);
    const logDeterminant = intermediate.logDeterminant();
    return {
      ratio: Math.exp(logDeterminant - t / oversampling - logBound),
      finish() {
        const rows = intermediate.draw((values) => drawIndependently(values, 1, random), random);
        return k === undefined || rows.length === k ? rows : null;
      },
      finishChance: () => (k === undefined ? 1 : Math.exp(intermediate.logElementary(k) - logDeterminant)),
    };
  };
}

/** `q·e^{s/q}` */
export function meanSampleSize(s: number, oversampling: number): number {
  return s * oversampling * Math.exp(1 / oversampling);
}

/** `Σ log(1 + αλ) − αλ / (1 + αλ)`, from the products αλ. */
export function logBoundOf(scaled: Float64Array): number {
  return scaled.reduce((total, value) => total + Math.log1p(value) - value / (1 + value), 0);
}

/** The oversampling that makes a slate cheapest, with the cost of a trial and the most that can be accepted. */
export function chooseOversampling(
  kernel: Kernel,
  s: number,
): { oversampling: number; trialCost: number; ceiling: number } {
  let best = { oversampling: 1, trialCost: Infinity, ceiling: 1 };
  for (let oversampling = 1; oversampling <= 4 * s + 4; oversampling *= 1.15) {
    const t = meanSampleSize(s, oversampling);
    const cost = trialCost(Math.min(t, kernel.size), kernel.width) + t * 5e-8;
    const ceiling = Math.exp(s + s * oversampling - t);
    if (cost / ceiling < best.trialCost / best.ceiling) best = { oversampling, trialCost: cost, ceiling };
  }
  return best;
}

/** A mean slate size that is beyond the budget however good the landmarks are, or else the kernel's size. */
export function unaffordableSize(kernel: Kernel, budget: Budget): number {
  for (let s = 32; s < kernel.size; s *= 2) {
    const best = chooseOversampling(kernel, s);
    if (best.trialCost / best.ceiling > budget.limit) return s;
  }
  return kernel.size;
}
