// From scores to weights.
import { largest } from '../dpp/numbers/arrays.js';
import type { Candidates } from './candidates.js';
import type { SampleRequest } from './types.js';

const DEFAULT_DIVERSITY = 0.5;
/** Steeper weights would lose the items' own qualities to rounding. It is reached at a diversity of 1e-9. */
const STEEPEST = 1e9;
/** Under `scoreScale`, no determinant or quality makes up for so wide a gap between two logs of weights. */
const WIDEST_GAP = 1e6;
/** Scores that lie within this share of the whole range are as good as equal once they are standardised. */
const FLATTENED = 1 / 200;

/** Each log of a weight, with `2·z·(1 − diversity) / diversity` added, where z is the standardised score. */
export function logWeightsOf({ logWeights, scores }: Candidates, request: SampleRequest): Float64Array | null {
  if (!scores) return logWeights;
  const { diversity = DEFAULT_DIVERSITY, scoreScale } = request;
  const slope = 2 * Math.min((1 - diversity) / diversity, STEEPEST);
  // Halved first, and then measured down from the best, so that nothing overflows or cancels.
  const best = largest(scores) / 2;
  const behind = scores.map((score) => best - score / 2);
  const logs = scoreScale ? scaled(behind, slope, scoreScale, request.k === undefined) : standardised(behind, slope);
  for (let i = 0; logWeights && i < logs.length; i++) logs[i] += logWeights[i];
  return logs;
}

function standardised(behind: Float64Array, slope: number): Float64Array {
  const spread = largest(behind);
  if (!(spread > 0)) return behind;
  const n = behind.length;
  let mean = 0;
  for (let i = 0; i < n; i++) mean += behind[i] / spread / n;
  let variance = 0;
  for (let i = 0; i < n; i++) variance += (behind[i] / spread - mean) ** 2 / n;
  const factor = slope / Math.sqrt(variance);
  for (let i = 0; i < n; i++) behind[i] = factor * (mean - behind[i] / spread);
  return behind;
}

/** A slate of fixed size does not depend on the centre, which a masked score would drag far from all the others. */
function scaled(behind: Float64Array, slope: number, scale: number, centred: boolean): Float64Array {
  const fall = (gap: number): number => slope && (2 * slope * gap) / scale;
  let falls = behind.map(fall);
  if (largest(falls) > WIDEST_GAP) {
    const levels = new Map<number, number>();
    let [previous, total] = [0, 0];
    for (const value of behind.toSorted()) {
      total += Math.min(fall(value - previous), WIDEST_GAP);
      levels.set(value, total);
      previous = value;
    }
    falls = behind.map((value) => levels.get(value) ?? 0);
  }
  const mean = centred ? falls.reduce((total, value) => total + value / falls.length, 0) : 0;
  return falls.map((value) => mean - value);
}

/** A warning if some scores lie so far from the others that standardising leaves those all but equal. */
export function outlierWarning(scores: Float64Array, { scoreScale, diversity }: SampleRequest): string | null {
  if (scoreScale !== undefined || diversity === 0 || diversity === 1) return null;
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < scores.length; i++) {
    least = Math.min(least, scores[i]);
    most = Math.max(most, scores[i]);
  }
  const middle = least / 2 + most / 2;
  let [below, above, high] = [least, most, 0];
  for (let i = 0; i < scores.length; i++) {
    if (scores[i] <= middle) below = Math.max(below, scores[i]);
    else {
      above = Math.min(above, scores[i]);
      high++;
    }
  }
  // A few scores are often close, by chance or as twins, so they must be far closer than a crowd.
  const flat = (width: number, count: number): boolean =>
    width > 0 && width < 2 * (most - middle) * (count > Math.max(2, scores.length / 4) ? FLATTENED : FLATTENED ** 2);
  const effect = 'is so far from the others that, once standardised, they hardly differ.';
  if (flat(most - above, high)) return `The score ${least} ${effect} Leave it out with minScore, or set scoreScale.`;
  return flat(below - least, scores.length - high) ? `The score ${most} ${effect} Set scoreScale.` : null;
}
