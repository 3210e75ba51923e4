// eˣ = 2ᵏ · 2^(j/16) · eʳ with |r| ≤ ln 2 / 32 (Tang 1989).
// A table gives the middle factor, and a short Taylor series the last.
import { addProduct, at } from './lanes';

const POWERS = memory.data<f64>([
  1.0, 1.0442737824274138, 1.0905077326652577, 1.1387886347566916,
  1.189207115002721, 1.241857812073484, 1.2968395546510096, 1.3542555469368927,
  1.4142135623730951, 1.4768261459394993, 1.5422108254079407, 1.6104903319492543,
  1.681792830507429, 1.7562521603732995, 1.8340080864093424, 1.9152065613971474,
]);

// V8 rebuilds a vector literal from integer registers at each use, so the constants are loaded from memory.
const CONSTANTS = memory.data<f64>([
  16 * 1.4426950408889634, // 16 / ln 2
  6755399441055744.0, // 1.5 × 2⁵²: adding it rounds to an integer, left in the low bits
  -0.6931471803691238 / 16, // the leading 32 bits of −ln 2 / 16, whose multiples are exact
  -1.9082149292705877e-10 / 16, // the rest of it
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  -708.396418532264, // below this the result would be subnormal
  709.78271693384, // above this it overflows
  f64.POSITIVE_INFINITY,
  1.0 / 720,
  1.0 / 5040,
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
  const first = v128.load64_zero(at(POWERS, i32x4.extract_lane(rounded, 0) & 15));
  const power = v128.load64_lane(at(POWERS, i32x4.extract_lane(rounded, 2) & 15), first, 1);
  const r2 = f64x2.mul(r, r);
  const last = addProduct(addProduct(constant(6), r, constant(7)), r2, addProduct(constant(11), r, constant(12)));
  const tail = addProduct(addProduct(constant(4), r, constant(5)), r2, last);
  const mantissa = addProduct(power, power, addProduct(r, r2, tail));
  const result = i64x2.add(mantissa, i64x2.shl(i64x2.shr_u(rounded, 4), 52));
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
