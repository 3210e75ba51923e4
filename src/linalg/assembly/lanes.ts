/** The address of entry `index` of a float64 array. */
@inline
export function at(array: usize, index: usize): usize {
  return array + (index << 3);
}

@inline
export function get(array: usize, index: usize): f64 {
  return load<f64>(at(array, index));
}

@inline
export function put(array: usize, index: usize, value: f64): void {
  store<f64>(at(array, index), value);
}

/** Entries `index` and `index + 1` of a float32 or float64 array, as float64. */
@inline
export function pair<T>(array: usize, index: usize): v128 {
  if (sizeof<T>() === 4) return f64x2.promote_low_f32x4(v128.load64_zero(array + (index << 2)));
  return v128.load(at(array, index));
}

/** The same, with zero for an entry at or after `length`. */
@inline
export function lastPair<T>(array: usize, index: usize, length: usize): v128 {
  if (index + 2 <= length) return pair<T>(array, index);
  return f64x2.replace_lane(f64x2.splat(0), 0, index < length ? <f64>load<T>(array + index * sizeof<T>()) : 0);
}

/** sum + x·y, rounded twice. */
@inline
export function addProduct(sum: v128, x: v128, y: v128): v128 {
  return f64x2.add(sum, f64x2.mul(x, y));
}

/**
 * A sum along a vector has eight partial sums, as in the widest native kernels: term i goes to the (i mod 8)th.
 * Rotating the four pairs leaves this total as it is, so a loop may add to the first pair and then rotate them.
 */
@inline
export function total(s0: v128, s1: v128, s2: v128, s3: v128): f64 {
  const x = f64x2.add(f64x2.add(s0, s2), f64x2.add(s1, s3));
  return f64x2.extract_lane(x, 0) + f64x2.extract_lane(x, 1);
}

@inline
export function firstLanes(x: v128, y: v128): v128 {
  return v128.shuffle<f64>(x, y, 0, 2);
}

@inline
export function secondLanes(x: v128, y: v128): v128 {
  return v128.shuffle<f64>(x, y, 1, 3);
}
