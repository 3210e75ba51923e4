// A stable merge sort of (key, index) pairs, 16 bytes each. It selects instead of branching, since on keys in random
// order half of all branches would be mispredicted.

/** Merges the runs from `left` and `right`, both not empty, that end at `right` and `end`. */
export function mergeRuns(left: usize, right: usize, end: usize, out: usize): void {
  const middle = right;
  do {
    const overtakes = <usize>(load<i64>(right) > load<i64>(left));
    v128.store(out, v128.load(left + ((right - left) & (0 - overtakes))));
    out += 16;
    right += overtakes << 4;
    left += (overtakes ^ 1) << 4;
  } while (left < middle && right < end);
  for (; left < middle; left += 16, out += 16) v128.store(out, v128.load(left));
  for (; right < end; right += 16, out += 16) v128.store(out, v128.load(right));
}

/** Writes the int32 indices of the keys, largest key first and NaN last. `work` holds 2n pairs. */
export function orderFalling(keys: usize, n: usize, out: usize, work: usize): void {
  const size = n << 4;
  let from = work;
  let to = work + size;
  for (let i: usize = 0; i < n; i++) {
    // As an integer that rises with the key, and is the same for both zeros.
    const key = load<f64>(keys + 8 * i);
    const magnitude = reinterpret<i64>(abs(key));
    const sign = reinterpret<i64>(key) >> 63;
    store<i64>(from + 16 * i, isNaN(key) ? i64.MIN_VALUE : (magnitude ^ sign) - sign);
    store<u32>(from + 16 * i, i, 8);
  }
  for (let run: usize = 16; run < size; run <<= 1) {
    let start: usize = 0;
    for (; start + run < size; start += 2 * run) {
      mergeRuns(from + start, from + start + run, from + min(start + 2 * run, size), to + start);
    }
    for (; start < size; start += 16) v128.store(to + start, v128.load(from + start));
    const merged = to;
    to = from;
    from = merged;
  }
  for (let i: usize = 0; i < n; i++) store<u32>(out + 4 * i, load<u32>(from + 16 * i, 8));
}
