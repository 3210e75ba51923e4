// How far changes have left the old eigenvectors from being orthogonal.
import type { ScaledSize } from '../../numbers/spectrum.js';
import type { Drift } from '../../state/spectral/drift.js';
import type { Budget } from '../../work/budget.js';
import { loopCost } from '../../work/cost.js';

/** The sum and the largest of the squared correlations between two directions, each times both their `shares`. */
export function correlations(
  { covariance, bounds }: Drift,
  shares: Float64Array | null,
): { total: number; most: number } {
  const rank = bounds.length;
  const scales = bounds.map((bound, j) => (shares ? shares[j] : 1) / bound);
  let total = 0;
  let most = 0;
  for (let a = 0; a < rank; a++) {
    for (let b = 0; b < a; b++) {
      const squared = covariance[a * rank + b] * covariance[a * rank + b] * scales[a] * scales[b];
      total += 2 * squared;
      if (squared > most) most = squared;
    }
  }
  return { total, most };
}

/** The log of a bound on the ratio of a trial with `count` included items. */
export function logBoundWith(
  count: number,
  drift: Drift,
  key: string | null,
  size: ScaledSize,
  budget: Budget,
): number {
  const { total, most } = budget.remember(key && `${key} correlations`, () => {
    budget.spend(loopCost(drift.covariance.length), 'Including items');
    return correlations(drift, null);
  });
  const squaredNorm = 'k' in size ? Math.min(total, most * (size.k + count) ** 2) : total;
  return Math.min(count, Math.sqrt(count * squaredNorm));
}

/** At least the difference between the mean size of DPP(αL) and what `drift.values` give for it. */
export function meanSizeError(drift: Drift, alpha: number, budget: Budget): number {
  const { covariance, bounds, values } = drift;
  budget.spend(loopCost(covariance.length), 'Solving for the expected size');
  if (bounds.some((bound, j) => bound > covariance[j * bounds.length + j])) return Infinity;
  const { total } = correlations(
    drift,
    values.map((value) => (alpha * value) / (1 + alpha * value)),
  );
  return total < 1 ? total / (1 - Math.sqrt(total)) : Infinity;
}
