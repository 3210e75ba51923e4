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

/**
 * The indices of `keys`, largest key first. Keys that agree in their leading bits count as ties and stay in order:
 * each index is written over the last bits of its key, which makes the sort five times faster than with a comparison.
 */
export function orderByFalling(keys: Float64Array): Int32Array {
  const top = largest(keys);
  const packed = new Float64Array(keys.length);
  const words = new Int32Array(packed.buffer);
  for (let i = 0; i < keys.length; i++) {
    packed[i] = keys[i] > -Infinity ? 1 + (top - keys[i]) : Number.MAX_VALUE;
    words[2 * i] = i;
  }
  packed.sort();
  const order = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) order[i] = words[2 * i];
  return order;
}

/** Replaces `values[from..to)` by its running totals. */
export function accumulate(values: Float64Array, from = 0, to = values.length): void {
  for (let i = from + 1; i < to; i++) values[i] += values[i - 1];
}
