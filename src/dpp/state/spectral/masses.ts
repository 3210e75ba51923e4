// Draws rows in proportion to their weights, or to their L_ii, on a dataset that may have changed.
import { accumulate, largest } from '../../numbers/arrays.js';
import { drawCumulative, type Random } from '../../numbers/random.js';
import { shareable } from '../../numbers/shared.js';
import type { Budget } from '../../work/budget.js';
import { loopCost } from '../../work/cost.js';
import { summariseBlocks } from './blocks.js';
import type { LowRankView } from './view.js';

/** Running totals over the positions from `start` on. There are none if each has a mass of 1. */
interface Stretch {
  start: number;
  length: number;
  totals: Float64Array | null;
  /** The largest mass of one position. */
  most: number;
}

/** It covers removed rows too. */
export interface Masses {
  stretches: Stretch[];
  /** Running totals over the stretches. */
  totals: Float64Array;
}

/** In proportion to q². */
export function weightMasses(view: LowRankView, budget: Budget): Masses {
  const { kernel, state, weighted } = view;
  if (!weighted) return joined([{ start: 0, length: kernel.size, totals: null, most: 1 }]);
  return massesOf(view, 'weights', budget, (start, end) => {
    if (start === 0 && !state.kernel.logWeights) return null;
    budget.spend(loopCost(10 * (end - start)), 'Weighing the items');
    const masses = shareable<Float64Array>(Float64Array, end - start);
    for (let i = start; i < end; i++) masses[i - start] = Math.exp(kernel.logWeightAt(i));
    return masses;
  });
}

/** In proportion to L_ii. */
export function diagonalMasses(view: LowRankView, budget: Budget): Masses {
  const { kernel } = view;
  if (kernel.similarity.constantDiagonal !== null) return weightMasses(view, budget);
  return massesOf(view, 'diagonal', budget, (start, end) => {
    budget.spend(kernel.cost(end - start, 0), 'Measuring the items');
    const masses = shareable<Float64Array>(Float64Array, end - start);
    kernel.forBlocks(start, end, (batch, at) => masses.set(kernel.diagonal(batch), at - start));
    return masses;
  });
}

function massesOf(
  { kernel, changes, baseKey, key }: LowRankView,
  name: string,
  budget: Budget,
  list: (start: number, end: number) => Float64Array | null,
): Masses {
  function stretch(start: number, end: number): Stretch {
    const totals = list(start, end);
    const most = totals ? largest(totals) : 1;
    if (totals) accumulate(totals);
    return { start, length: end - start, totals, most };
  }
  const old = changes?.baseCount ?? kernel.size;
  const base = budget.remember(baseKey && `${baseKey} ${name} table`, () => stretch(0, old));
  if (!changes) return joined([base]);
  const added = budget.remember(`${key} ${name} tables`, () =>
    summariseBlocks(kernel.size - old, `${baseKey} added ${name}`, budget, (from, to) => stretch(old + from, old + to)),
  );
  return joined([base, ...added]);
}

function joined(stretches: Stretch[]): Masses {
  const totals = new Float64Array(stretches.length);
  for (let s = 0; s < totals.length; s++) totals[s] = stretches[s].totals?.at(-1) ?? stretches[s].length;
  accumulate(totals);
  return { stretches, totals };
}

export function totalMass({ totals }: Masses): number {
  return totals[totals.length - 1];
}

export function drawByMass({ stretches, totals: all }: Masses, random: Random): number {
  const { start, length, totals } = stretches[all.length > 1 ? drawCumulative(all, 0, all.length, random) : 0];
  return start + (totals ? drawCumulative(totals, 0, length, random) : Math.floor(random() * length));
}

/** The sum of q² over the removed rows. */
export function removedWeight({ kernel, changes, baseKey, key }: LowRankView, budget: Budget): number {
  if (!changes) return 0;
  const { removed } = changes;
  return budget.remember(`${key} removed weight`, () => {
    const sums = summariseBlocks<number>(removed.length, `${baseKey} removed weight`, budget, (from, to, before) => {
      budget.spend(loopCost(20 * (to - from)), 'Weighing the items');
      let total = before ?? 0;
      for (let i = from; i < to; i++) total += Math.exp(kernel.logWeightAt(removed[i]));
      return total;
    });
    return sums.at(-1) ?? 0;
  });
}
