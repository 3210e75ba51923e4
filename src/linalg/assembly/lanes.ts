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

/** Entry `index` of a float64 array, beside a zero. */
@inline
export function lone(array: usize, index: usize): v128 {
  return v128.load64_zero(at(array, index));
}

/** sum + x·y, rounded twice. */
@inline
export function addProduct(sum: v128, x: v128, y: v128): v128 {
  return f64x2.add(sum, f64x2.mul(x, y));
}

@inline
export function addSquare(sum: v128, x: v128): v128 {
  return addProduct(sum, x, x);
}

@inline
export function total(x: v128): f64 {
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
