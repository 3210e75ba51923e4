import type { Similarity } from '../../kernel/similarity.js';
import { sum } from '../../numbers/arrays.js';
import { alphaForSize } from '../../numbers/spectrum.js';
import { driftOf } from '../../state/spectral/drift.js';
import type { LowRankState } from '../../state/spectral/low-rank.js';
import { datasetView } from '../../state/spectral/view.js';
import type { Budget } from '../../work/budget.js';
import { loopCost } from '../../work/cost.js';
import { correlations } from './skew.js';

/** Draws may become this many times slower before a new state is called for. */
const MOST_SLOWDOWN = 2;

/**
 * Whether changes have made slates of k much slower, or have left the state unable to serve, so that the dataset
 * should be prepared again. It shares its memos with draws, and otherwise reads only the d × d covariance.
 */
export function lowRankIsStale(
  similarity: Similarity,
  state: LowRankState,
  key: string,
  k: number,
  budget: Budget,
): boolean {
  const view = datasetView(similarity, state, key);
  if (!view.changes) return false;
  const drift = driftOf(view, view.changes, budget);
  const { values, masses, bounds, covariance } = drift;
  if (!drift.spanned) return true;
  if (values.length === 0) return false;
  budget.spend(loopCost(covariance.length), 'Measuring the changes');
  const alpha = alphaForSize({ values, rest: 0 }, Math.min(k, values.length - 0.5));
  const chances = values.map((value) => (alpha * value) / (1 + alpha * value));
  // Each pair of chosen directions takes about its squared correlation from the log of the acceptance.
  const trials = Math.exp(correlations(drift, chances).total / 2);
  const proposals = sum(chances.map((chance, j) => (chance * masses[j]) / bounds[j])) / sum(chances);
  const emptied = chances.some((chance, j) => chance > 0.5 && bounds[j] > covariance[j * values.length + j]);
  return emptied || !(trials * proposals <= MOST_SLOWDOWN);
}
