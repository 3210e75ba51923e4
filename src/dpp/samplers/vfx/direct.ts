// The direct k-DPP: intermediate samples of a fixed size t, and no rejection on size. Proved in docs/algorithm.md.
import { drawSelection, selectionOf } from '../../numbers/elementary.js';
import { IntermediateKernel } from './intermediate.js';
import type { Proposal, Sample } from './proposal.js';
import type { Trials } from './rejection.js';

export interface Direct {
  k: number;
  t: number;
  /** The log of a bound on e_k of the eigenvalues of any L̃. */
  logBound: number;
}

export function direct(proposal: Proposal, { k, t, logBound }: Direct): Trials {
  // Dividing L̃ by the k-th root of the bound makes e_k the ratio itself, and keeps it within range.
  const scale = (k / t) * Math.exp(-logBound / k);
  return (random) => {
    const sigma: Sample = new Map();
    for (let missing = t; missing > 0; ) missing -= proposal.add(sigma, missing, random);
    const intermediate = new IntermediateKernel(proposal.kernel, sigma, scale);
    return {
      ratio: intermediate.elementary(k),
      finish: () => intermediate.draw((values) => drawSelection(selectionOf(values, k), random), random),
    };
  };
}
