// With a ridge, det L_T is a sum over the ways to split T in two: items that the low-rank part draws, and lone items,
// each of which counts with its own D_ii = ridge · q_i². See docs/low-rank.md.
import { largest } from '../../numbers/arrays.js';
import { drawPoisson, type Random } from '../../numbers/random.js';
import { drawByMass, removedWeight, totalMass, weightMasses } from '../../state/spectral/masses.js';
import type { LowRankView } from '../../state/spectral/view.js';
import type { Budget } from '../../work/budget.js';

/** The lone items of a slate. Throughout, `spanned` is the number of items that the low-rank part draws. */
export interface Ridge {
  /** The sum of D_ii over the items that may be drawn. */
  trace: number;
  /** Every D_ii, where they are equal. No draw then fails. */
  level: number | null;
  /** At least the largest D_ii. */
  most: number;
  /** For each `spanned` up to `limit`, the log of the weight of all ways to fill a slate of k with lone items. */
  logWeights(k: number, limit: number): Float64Array;
  /** The α of the low-rank part of DPP(αL). */
  reduced(alpha: number): number;
  /** The mean and the law of the number of lone items, at that reduced α. */
  meanCount(spanned: number, reduced: number): number;
  drawCount(spanned: number, reduced: number, random: Random): number;
  /** Adds lone items to a slate. False if one was in it already, which rejects the trial. */
  fill(slate: number[], count: number, random: Random): boolean;
}

/** Subtracting the weights of removed items must leave this share, so that little cancels and few proposals are lost. */
const LEAST_SHARE = 1 / 32;

/** Null if the removed and barred items hold nearly all of the ridge. */
export function ridgeOf(view: LowRankView, barred: ReadonlySet<number>, budget: Budget): Ridge | null {
  const { kernel, changes, weighted } = view;
  const { ridge } = kernel.similarity.spec;
  const masses = weightMasses(view, budget);
  const available = kernel.size - (changes?.removed.length ?? 0) - barred.size;
  let weight = available;
  if (weighted) {
    weight = totalMass(masses) - removedWeight(view, budget);
    for (const position of barred) weight -= Math.exp(kernel.logWeightAt(position));
  }
  if (!(weight > LEAST_SHARE * totalMass(masses))) return null;

  function fill(slate: number[], count: number, random: Random): boolean {
    const taken = new Set(slate);
    for (const size = slate.length + count; slate.length < size; ) {
      const position = drawByMass(masses, random);
      if (barred.has(position) || changes?.isRemoved(position)) continue;
      if (!taken.has(position)) slate.push(position);
      else if (weighted) return false;
      taken.add(position);
    }
    return true;
  }
  if (!weighted) return equalRidge(ridge, available, fill);
  return unequalRidge(ridge * weight, ridge * largest(masses.stretches.map(({ most }) => most)), fill);
}

/** Lone items are uniform among the `available − spanned` others. */
function equalRidge(level: number, available: number, fill: Ridge['fill']): Ridge {
  return {
    trace: level * available,
    level,
    most: level,
    logWeights(k, limit) {
      // level^e · C(available − spanned, e), with e = k − spanned
      return fromLoneCounts(k, limit, (e) => (level * (available - k + e)) / e);
    },
    reduced: (alpha) => alpha / (1 + alpha * level),
    meanCount: (spanned, reduced) => (available - spanned) * reduced * level,
    drawCount(spanned, reduced, random) {
      // A binomial count, by the geometric gaps between successes.
      const rate = -Math.log1p(-Math.min(1, reduced * level));
      const gap = (): number => 1 + Math.floor(-Math.log(1 - random()) / rate);
      let count = 0;
      for (let at = gap(); at <= available - spanned; at += gap()) count++;
      return count;
    },
    fill,
  };
}

/** Lone items are independent, in proportion to D_ii, and a repeat rejects the trial. */
function unequalRidge(trace: number, most: number, fill: Ridge['fill']): Ridge {
  return {
    trace,
    level: null,
    most,
    logWeights: (k, limit) => fromLoneCounts(k, limit, (e) => trace / e),
    reduced: (alpha) => alpha,
    meanCount: (_spanned, alpha) => alpha * trace,
    drawCount: (_spanned, alpha, random) => drawPoisson(alpha * trace, random),
    fill,
  };
}

/** `step(e)` is the weight of e lone items over that of e − 1. */
function fromLoneCounts(k: number, limit: number, step: (e: number) => number): Float64Array {
  const logWeights = new Float64Array(limit + 1);
  for (let e = 1, logWeight = 0; e <= k; e++) {
    logWeight += Math.log(step(e));
    if (k - e <= limit) logWeights[k - e] = logWeight;
  }
  return logWeights;
}
