export function sum(values: ArrayLike<number>, from = 0): number {
  let total = 0;
  for (let i = from; i < values.length; i++) total += values[i];
  return total;
}

export function largest(values: ArrayLike<number>): number {
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

/** The integers `from ≤ i < to`. */
export function range(from: number, to: number): Int32Array {
  const values = new Int32Array(to - from);
  for (let i = 0; i < values.length; i++) values[i] = from + i;
  return values;
}

/** Replaces `values[from..to)` by its running totals. */
export function accumulate(values: Float64Array, from = 0, to = values.length): void {
  for (let i = from + 1; i < to; i++) values[i] += values[i - 1];
}
