// Elementary symmetric polynomials e_k of non-negative numbers. Only the quotients e_l / e_{l−1} are formed:
// they stay within the range of the numbers themselves, where e_k would overflow, and nothing is subtracted.
import type { Random } from './random.js';

/** Updates `quotients[l − 1] = e_l / e_{l−1}` for one more number. */
function absorb(quotients: Float64Array, value: number): void {
  if (!(value > 0)) return;
  let shrink = 1;
  for (let l = 0; l < quotients.length && shrink > 0; l++) {
    const grown = quotients[l] + value;
    const next = quotients[l] / grown;
    quotients[l] = grown * shrink;
    shrink = next;
  }
}

function logProducts(quotients: Float64Array): Float64Array {
  const logs = new Float64Array(quotients.length + 1);
  for (let l = 0; l < quotients.length; l++) logs[l + 1] = logs[l] + Math.log(quotients[l]);
  return logs;
}

/** `log e_0` to `log e_k`. */
export function logElementaries(values: ArrayLike<number>, k: number): Float64Array {
  const quotients = new Float64Array(k);
  for (let j = values.length - 1; j >= 0; j--) absorb(quotients, values[j]);
  return logProducts(quotients);
}

export function logElementary(values: ArrayLike<number>, k: number): number {
  return logElementaries(values, k)[k];
}

/** The law that picks k of some numbers with probability in proportion to their product. */
export interface Selection {
  values: Float64Array;
  k: number;
  /** Row j holds the quotients of the numbers after the j-th. */
  quotients: Float64Array;
  logElementary: number;
}

export function selectionOf(values: Float64Array, k: number): Selection {
  const quotients = new Float64Array(values.length * k);
  const running = new Float64Array(k);
  for (let j = values.length - 1; j >= 0; j--) {
    quotients.set(running, j * k);
    absorb(running, values[j]);
  }
  return { values, k, quotients, logElementary: logProducts(running)[k] };
}

/** A selection of k also serves any smaller `count`. */
export function drawSelection({ values, k, quotients }: Selection, random: Random, count = k): number[] {
  const chosen: number[] = [];
  for (let j = 0, needed = count; needed > 0 && j < values.length; j++) {
    if (values[j] > 0 && random() * (values[j] + quotients[j * k + needed - 1]) < values[j]) {
      chosen.push(j);
      needed--;
    }
  }
  return chosen;
}

/** How likely each number is to be picked: `x_j · ∂ log e_k / ∂x_j`. With `counts`, l are picked with `counts[l]`. */
export function selectionChances({ values, k, quotients }: Selection, counts?: Float64Array): Float64Array {
  const chances = new Float64Array(values.length);
  const needing = new Float64Array(k + 1);
  if (counts) needing.set(counts);
  else needing[k] = 1;
  for (let j = 0; j < values.length; j++) {
    if (!(values[j] > 0)) continue;
    for (let needed = 1; needed <= k; needed++) {
      const quotient = quotients[j * k + needed - 1];
      const share = needing[needed] / (values[j] + quotient);
      chances[j] += share * values[j];
      needing[needed - 1] += share * values[j];
      needing[needed] = share * quotient;
    }
  }
  return chances;
}

/** Picks each number x on its own, with probability `αx / (1 + αx)`. */
export function drawIndependently(values: Float64Array, alpha: number, random: Random): number[] {
  const chosen: number[] = [];
  // One uniform number serves until the next pick: it is passed over while it lies below the chance of no pick so far.
  let level = 1 - random();
  for (let j = 0; j < values.length; j++) {
    if (!(values[j] > 0)) continue;
    level *= 1 + alpha * values[j];
    if (level <= 1) continue;
    chosen.push(j);
    level = 1 - random();
  }
  return chosen;
}
