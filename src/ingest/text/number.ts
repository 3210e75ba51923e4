const PLUS = 0x2b;
const MINUS = 0x2d;
const ZERO = 0x30;
export const POINT = 0x2e;
export const COMMA = 0x2c;

const LARGEST_POWER = 64;
const POWERS = Float64Array.from({ length: LARGEST_POWER + 1 }, (_, power) => Number(`1e${power}`));
/** Bounds the relative error of summing up to 40 digits in doubles and scaling once. */
const SLACK = 1e-14;

/**
 * Reads a decimal number at `start` into `out[index]` and returns where it ends, or `start` if none is there.
 * It makes no string. The value may differ from Number()'s in its last bits, but rounds to the same float32.
 */
export function scanNumber(
  bytes: Buffer,
  start: number,
  end: number,
  mark: number,
  out: Float64Array,
  index: number,
): number {
  if (start >= end) return start;
  // Signs are random, so a branch on them would be mispredicted half the time.
  const negative = Number(bytes[start] === MINUS);
  let at = start + negative + Number(bytes[start] === PLUS);
  let mantissa = 0;
  let digits = -at;
  let power = 0;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) break;
    mantissa = mantissa * 10 + digit;
  }
  digits += at;
  if (at < end && bytes[at] === mark) {
    const first = ++at;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) break;
      mantissa = mantissa * 10 + digit;
    }
    power = first - at;
    digits -= power;
  }
  if (digits === 0) return start;

  if (at + 1 < end && (bytes[at] | 0x20) === 0x65) {
    const sign = bytes[at + 1];
    const first = sign === MINUS || sign === PLUS ? at + 2 : at + 1;
    let exponent = 0;
    let i = first;
    for (; i < end && (bytes[i] - ZERO) >>> 0 <= 9; i++) exponent = Math.min(1e8, exponent * 10 + bytes[i] - ZERO) | 0;
    if (i > first) {
      at = i;
      power += sign === MINUS ? -exponent : exponent;
    }
  }

  if (digits <= 40 && Math.abs(power) <= LARGEST_POWER) {
    const value = power < 0 ? mantissa / POWERS[-power] : mantissa * POWERS[power];
    if (Math.fround(value * (1 - SLACK)) === Math.fround(value * (1 + SLACK))) {
      out[index] = value * (1 - 2 * negative);
      return at;
    }
  }
  out[index] = Number(bytes.toString('latin1', start, at).replace(',', '.'));
  return at;
}
