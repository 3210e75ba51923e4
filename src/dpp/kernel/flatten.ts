// Steep weights. An eigensolver loses every eigenvalue below 1e-16 of the largest, and capping the weights would
// change the choice between heavy near-duplicates. So the heavy directions are capped, at a level where a slate
// still all but surely spans them. See docs/algorithm.md.

import { scratch } from '../../linalg/workspace.js';
import { RESOLVED_RANGE } from '../numbers/spectrum.js';
import type { Budget } from '../work/budget.js';
import { type Decline, rankDecline } from '../work/decline.js';
import type { Kernel, KernelSpec } from './kernel.js';
import { type Pivot, PivotedCholesky } from './pivoted-cholesky.js';

/** A pivot a twentieth as heavy as the best is as good here, and spares most of the passes over a large dataset. */
export const SLACK = Math.log(20);
const LOG_RANGE = Math.log(RESOLVED_RANGE);

/** A kernel with the same k-DPP in a range that an eigensolver resolves, or the rank if that is below k. */
export function flattenForSize(kernel: Kernel, k: number, budget: Budget): KernelSpec | Decline {
  return scratch(() => {
    const cholesky = new PivotedCholesky(kernel, k, budget);
    const taken = cholesky.take(k, SLACK);
    if (taken.length < k) return rankDecline(taken.length);
    return capped(kernel, cholesky, taken, cholesky.logTraceAt(taken[k - 1]) + LOG_RANGE);
  });
}

/** The same for DPP(αL), of which at most `most` items may be all but certain. */
export function flattenForAlpha(kernel: Kernel, logAlpha: number, most: number, budget: Budget): KernelSpec | Decline {
  return scratch(() => {
    const logCap = LOG_RANGE - logAlpha;
    const cholesky = new PivotedCholesky(kernel, Math.min(most, kernel.size) + 1, budget);
    const taken: Pivot[] = [];
    for (let pivot = cholesky.next(SLACK); pivot && pivot.logMass > logCap; pivot = cholesky.next(SLACK)) {
      if (taken.push(pivot) > most) return tooManyItems(most);
    }
    return capped(kernel, cholesky, taken, logCap);
  });
}

export function tooManyItems(most: number): Decline {
  return { reason: `With this alpha a slate has more than ${most} items.`, tooExpensive: true };
}

function capped(kernel: Kernel, cholesky: PivotedCholesky, taken: Pivot[], logCap: number): KernelSpec {
  const heavy = taken.slice(0, taken.findLastIndex(({ logMass }) => logMass > logCap) + 1);
  return {
    ...kernel.spec,
    logScale: kernel.spec.logScale + logCap,
    pivots: cholesky.pivots(heavy.map(({ logMass }) => Math.min(0, logCap - logMass))),
  };
}
