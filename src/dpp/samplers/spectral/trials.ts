// One trial of the low-rank sampler: choose directions, keep them by Hadamard's step, draw their projection DPP, and
// add the lone items of a ridge. Each step but the projection DPP drops out where a request does not need it.
import { solveLower } from '../../../linalg/cholesky.js';
import type { Matrix } from '../../../linalg/matrix.js';
import { positionOf } from '../../kernel/kernel.js';
import { orthonormalize } from '../../numbers/orthonormal.js';
import { drawProjection } from '../../numbers/projection.js';
import type { Random } from '../../numbers/random.js';
import type { ScaledSize } from '../../numbers/spectrum.js';
import type { Drift } from '../../state/spectral/drift.js';
import type { LowRankView } from '../../state/spectral/view.js';
import type { Budget } from '../../work/budget.js';
import { blockOf, submatrix, thinningOf } from './block.js';
import type { Conditions } from './decomposed.js';
import type { Choice } from './included.js';
import { proposeLowRank } from './proposals.js';
import { FAILED, type Trials } from './rejection.js';
import type { Ridge } from './ridge.js';

export interface Recipe {
  view: LowRankView;
  drift: Drift | null;
  conditions: Conditions;
  size: ScaledSize;
  choose(random: Random): Choice | null;
  ridge: Ridge | null;
  /** The included items' entries in the old eigenvectors. */
  pinned: Matrix | null;
  /** The log of a bound on the ratio, which can exceed 1 when items are included after changes. */
  logBound: number;
  /** Excluded items that are taken out of the covariance. If there are none, a slate that has one is rejected. */
  subtracted: { positions: ReadonlySet<number>; features: Matrix } | null;
}

export function lowRankTrials(recipe: Recipe, budget: Budget): Trials {
  const { view, drift, conditions, size, choose, ridge, pinned, logBound, subtracted } = recipe;
  const { changes } = view;
  const { barred } = conditions;
  const isOut = (position: number): boolean =>
    changes?.isRemoved(position) === true || subtracted?.positions.has(position) === true;

  return (random) => {
    const choice = choose(random);
    if (!choice) return FAILED;
    const { directions, spanned } = choice;
    const given = pinned ? submatrix(pinned, spanned, directions) : undefined;
    const skewed = directions.length > 0 && (drift !== null || subtracted !== null);
    const block = skewed ? blockOf(view, drift, directions, subtracted?.features ?? null, given) : null;
    if (skewed && !block) return FAILED;

    if (given && block) solveLower(block.factor, given);
    const logVolume = given ? orthonormalize(given) : 0;
    if (logVolume === -Infinity) return FAILED;
    const logRatio = (block ? block.logDeterminant + logVolume : 0) - logBound;

    function finish(): number[] | null {
      const thinning = block && thinningOf(block, drift, directions, isOut, budget);
      const propose = proposeLowRank(view, drift, directions, thinning, random);
      const slate = drawProjection(directions.length, propose, random, given);
      if (barred.size > 0 && slate.some((position) => barred.has(position))) return null;
      if (!ridge) return slate;
      const lone =
        'k' in size ? size.k - slate.length : ridge.drawCount(slate.length, ridge.reduced(size.alpha), random);
      return ridge.fill(slate, lone, random) ? slate : null;
    }
    return { ratio: Math.exp(logRatio), finish };
  };
}

/** The barred items that are not included. */
export function excludedOf({ kernel }: LowRankView, { included, barred }: Conditions): ReadonlySet<number> {
  if (!included) return barred;
  const excluded = new Set(barred);
  for (const row of included.rows) excluded.delete(positionOf(kernel.spec, row));
  return excluded;
}
