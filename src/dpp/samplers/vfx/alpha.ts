// From `expectedSize` to α on a Nyström state.
import type { Kernel } from '../../kernel/kernel.js';
import { alphaForSize, meanSize } from '../../numbers/spectrum.js';
import type { NystromState } from '../../state/nystrom/state.js';
import type { Budget } from '../../work/budget.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { TOO_RESTRICTED } from '../exact.js';
import { calibrate, type Design, SIZE_NOT_REACHED } from './calibration.js';
import type { Conditioning } from './conditioned.js';
import { plainProposal, tabulateScores } from './proposal.js';
import { designPoisson } from './tuning.js';

/** Where the state's bound on the mean size is this far above it, next to no trial is accepted. */
const HOPELESS_EXCESS = 16;
/** A bound s puts the mean size between `s / (1 + s)` and s, so a small one needs no correction. */
const SURELY_CLOSE = 0.01;

export function calibratedAlpha(
  { kernel, state, key }: { kernel: Kernel; state: NystromState; key: string | null },
  size: number,
  budget: Budget,
): number | Decline {
  const designAt = (alpha: number): Design | Decline => {
    if (meanSize(state.spectrum, alpha) > size + HOPELESS_EXCESS) return SIZE_NOT_REACHED;
    const design = designPoisson(kernel, state, alpha, undefined, budget);
    if (isDecline(design)) return design;
    const proposal = plainProposal(kernel, tabulateScores(kernel, state, design.metric, budget));
    return { proposal, rule: design.rule, trialCost: design.trialCost };
  };
  if (size <= SURELY_CLOSE) return alphaForSize(state.spectrum, size);
  return budget.remember(key && `${key} alpha for ${size}`, () =>
    calibrate(designAt, alphaForSize(state.spectrum, size), size, budget),
  );
}

/**
 * The α for a mean of `size` items besides the included ones. `alpha` gives the whole slate's size without them, and
 * shows by how much the state overestimates. A few included items hardly change that.
 */
export function conditionedAlpha(
  state: NystromState,
  given: Conditioning,
  alpha: number,
  size: number,
): number | Decline {
  const excess = meanSize(state.spectrum, alpha) - size - given.count;
  if (excess > size / 4) return TOO_RESTRICTED;
  return alphaForSize(given.spectrum(), size + Math.max(0, excess));
}
