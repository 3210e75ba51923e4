import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

/** Uniform on [0, 1), with 53 random bits. */
export type Random = () => number;

/** The stream of landmarks and pilot trials. Slates use the streams from 0 up, so none shares their numbers. */
export const PLANNING_STREAM = -1;

/** A bijection of 32-bit words in which every input bit reaches every output bit. */
function scramble(word: number): number {
  const a = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}

/** The seed and stream are hashed into the state, because the first outputs of neighbouring states are alike. */
export function seededRandom(seed: number, stream: number): Random {
  const state = [seed | 0, Math.floor(seed / 2 ** 32) | 0, stream | 0, 0x6a09e667];
  for (let i = 1; i <= 12; i++) state[i & 3] = scramble((state[i & 3] + state[(i - 1) & 3] + 0x9e3779b9) | 0);
  const generator = xoroshiro128plusFromState(state);
  return () => uniformFloat64(generator);
}

/** Counts the arrivals of a unit-rate process in a span of `mean`. That is less work than proposing so many items. */
export function drawPoisson(mean: number, random: Random): number {
  let count = 0;
  const wait = (): number => -Math.log(random());
  for (let time = wait(); time < mean; time += wait()) count++;
  return count;
}

export function shuffle<T>(values: T[], random: Random): T[] {
  for (let i = values.length - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    const moved = values[i];
    values[i] = values[j];
    values[j] = moved;
  }
  return values;
}

/** Draws an index below `length` in proportion to the steps of the running totals that start at `offset`. */
export function drawCumulative(totals: Float64Array, offset: number, length: number, random: Random): number {
  const share = random();
  const target = share * totals[offset + length - 1];
  // Steps are mostly of one order, so a bracket around the even guess spares a large table most of its cache misses.
  const guess = Math.floor(share * length);
  let low = guess;
  let high = guess;
  for (let reach = 4; low > 0 && totals[offset + low - 1] > target; reach *= 2) low = Math.max(0, guess - reach);
  for (let reach = 4; high < length - 1 && totals[offset + high] <= target; reach *= 2) {
    high = Math.min(length - 1, guess + reach);
  }
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (totals[offset + middle] > target) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Up to `count` different indices, drawn one after another in proportion to `weights`. */
export function drawDistinct(weights: Float64Array, count: number, random: Random): Int32Array {
  // Each index arrives after an exponential wait with its weight as the rate; the first to arrive are taken.
  const arrivals = weights.map((weight) => (weight > 0 ? -Math.log(1 - random()) / weight : Infinity));
  const last = Math.min(arrivals.toSorted()[Math.min(count, weights.length) - 1], Number.MAX_VALUE);
  const drawn: number[] = [];
  for (let i = 0; i < arrivals.length && drawn.length < count; i++) if (arrivals[i] <= last) drawn.push(i);
  return Int32Array.from(drawn);
}
