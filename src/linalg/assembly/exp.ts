// eˣ = 2ᵏ · 2^(j/128) · eʳ with |r| ≤ ln 2 / 256 (Tang 1989).
// A table gives the middle factor, and a short Taylor series the last.
import { addProduct, at, put } from './lanes';

const POWERS = memory.data(8 * 128, 64);
for (let j = 0; j < 128; j++) put(POWERS, j, Math.pow(2, <f64>j / 128));

// V8 rebuilds a vector literal from integer registers at each use, so the constants are loaded from memory.
const CONSTANTS = memory.data<f64>([
  128 * 1.4426950408889634, // 128 / ln 2
  6755399441055744.0, // 1.5 × 2⁵²: adding it rounds to an integer, left in the low bits
  -0.6931471803691238 / 128, // the leading 32 bits of −ln 2 / 128, whose multiples are exact
  -1.9082149292705877e-10 / 128, // the rest of it
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  -708.396418532264, // below this the result would be subnormal
  709.782712893384, // above this it overflows
  f64.POSITIVE_INFINITY,
]);

@inline
function constant(index: usize): v128 {
  return v128.load64_splat(at(CONSTANTS, index));
}

@inline
function exp(x: v128): v128 {
  const rounder = constant(1);
  const rounded = addProduct(rounder, x, constant(0));
  const steps = f64x2.sub(rounded, rounder);
  const r = addProduct(addProduct(x, steps, constant(2)), steps, constant(3));
  const first = v128.load64_zero(at(POWERS, i32x4.extract_lane(rounded, 0) & 127));
  const power = v128.load64_lane(at(POWERS, i32x4.extract_lane(rounded, 2) & 127), first, 1);
  const r2 = f64x2.mul(r, r);
  const tail = addProduct(addProduct(constant(4), r, constant(5)), r2, addProduct(constant(6), r, constant(7)));
  const mantissa = addProduct(power, power, addProduct(r, r2, tail));
  const result = i64x2.add(mantissa, i64x2.shl(i64x2.shr_u(rounded, 7), 52));
  // Adding infinity keeps a NaN a NaN.
  const capped = v128.bitselect(result, f64x2.add(x, constant(10)), f64x2.le(x, constant(9)));
  return v128.andnot(capped, f64x2.lt(x, constant(8)));
}

export function exponentiate(values: usize, length: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  const end = at(values, length & ~1);
  for (; values < end; values += 16) v128.store(values, exp(f64x2.mul(factors, v128.load(values))));
  if (length & 1) v128.store64_lane(end, exp(f64x2.mul(factors, v128.load64_zero(end))), 0);
}
