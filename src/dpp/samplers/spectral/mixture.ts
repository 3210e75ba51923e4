// A DPP is a mixture of projection DPPs. This is the law of the eigenvectors that a draw uses.
import { accumulate, largest, sum } from '../../numbers/arrays.js';
import {
  drawIndependently,
  drawSelection,
  logElementaries,
  selectionChances,
  selectionOf,
} from '../../numbers/elementary.js';
import { drawCumulative, type Random } from '../../numbers/random.js';
import type { ScaledSize } from '../../numbers/spectrum.js';
import type { Budget } from '../../work/budget.js';
import { loopCost } from '../../work/cost.js';
import type { Ridge } from './ridge.js';

export interface Mixture {
  choose(random: Random): number[];
  /** Under a ridge this needs equal weights. */
  marginals(): Marginals;
}

/** An item's inclusion probability is `floor + Σ chances_j · u_j²`, for its entries u in the eigenvectors. */
export interface Marginals {
  chances: Float64Array;
  floor: number;
  /** The log of the sum of all slates' determinants. */
  logNormalizer: number;
}

/** `key` names the eigenvalues in the cache. Under a ridge they are those of the low-rank part. */
export function mixtureOf(
  values: Float64Array,
  key: string | null,
  size: ScaledSize,
  ridge: Ridge | null,
  budget: Budget,
): Mixture {
  if ('alpha' in size) return independent(values, size.alpha, ridge);
  const most = Math.min(size.k, values.length);
  const { selection, chances, logs } = budget.remember(key && `${key} k=${most}`, () => {
    budget.spend(loopCost(6 * values.length * most), 'Weighing the eigenvectors');
    const weighed = selectionOf(values, most);
    return { selection: weighed, chances: selectionChances(weighed), logs: logElementaries(values, most) };
  });
  if (!ridge) {
    return {
      choose: (random) => drawSelection(selection, random),
      marginals: () => ({ chances, floor: 0, logNormalizer: selection.logElementary }),
    };
  }

  const logWeights = ridge.logWeights(size.k, most).map((logWeight, j) => logWeight + logs[j]);
  const top = largest(logWeights);
  const weights = logWeights.map((logWeight) => Math.exp(logWeight - top));
  const totals = weights.slice();
  accumulate(totals);
  return {
    choose: (random) => drawSelection(selection, random, drawCumulative(totals, 0, most + 1, random)),
    marginals() {
      // With j eigenvectors, an item that they leave out is one of the k − j lone items with this probability.
      const lone = (j: number): number => (j < size.k ? (size.k - j) / (itemsUnder(ridge) - j) : 0);
      const counts = weights.map((weight) => weight / totals[most]);
      return {
        chances: selectionChances(
          selection,
          counts.map((share, j) => share * (1 - lone(j))),
        ),
        floor: sum(counts.map((share, j) => share * lone(j))),
        logNormalizer: top + Math.log(totals[most]),
      };
    },
  };
}

function independent(values: Float64Array, alpha: number, ridge: Ridge | null): Mixture {
  const reduced = ridge?.reduced(alpha) ?? alpha;
  return {
    choose: (random) => drawIndependently(values, reduced, random),
    marginals() {
      const level = ridge?.level ?? 0;
      const floor = reduced * level;
      const lone = ridge ? itemsUnder(ridge) * Math.log1p(alpha * level) : 0;
      return {
        chances: values.map((value) => ((1 - floor) * reduced * value) / (1 + reduced * value)),
        floor,
        logNormalizer: lone + sum(values.map((value) => Math.log1p(reduced * value))),
      };
    },
  };
}

function itemsUnder({ trace, level }: Ridge): number {
  return Math.round(trace / (level as number));
}
