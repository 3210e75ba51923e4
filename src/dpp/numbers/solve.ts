const MOST_STEPS = 80;
/** In log α, so that a flat stretch does not throw the search out of range. */
const LONGEST_STEP = 8;

/**
 * The α at which a rising mean size is within `tolerance` of `size`; null if it never gets there. The last call of
 * `meanAt` is at that α. It takes secant steps in log α and log size, where such functions have a slope of at most 1.
 */
export function solveAlpha(
  meanAt: (alpha: number) => number,
  size: number,
  guess: number,
  tolerance: number,
): number | null {
  let [low, high] = [-Infinity, Infinity];
  let [lastAt, lastGap] = [Number.NaN, Number.NaN];
  for (let step = 0, at = Math.log(guess); step < MOST_STEPS; step++) {
    const mean = meanAt(Math.exp(at));
    if (Math.abs(mean - size) <= tolerance) return Math.exp(at);
    const gap = Math.log(size / mean);
    if (!Number.isFinite(gap)) return null;
    if (gap > 0) low = at;
    else high = at;
    const slope = step === 0 ? 1 : Math.max(1e-9, (lastGap - gap) / (at - lastAt));
    [lastAt, lastGap] = [at, gap];
    at += Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, gap / slope));
    if (!(at > low && at < high)) at = (low + high) / 2;
  }
  return null;
}
