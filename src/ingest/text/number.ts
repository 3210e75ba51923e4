const PLUS = 0x2b;
const MINUS = 0x2d;
const ZERO = 0x30;
export const POINT = 0x2e;
export const COMMA = 0x2c;

const LARGEST_POWER = 64;
const POWERS = Float64Array.from({ length: LARGEST_POWER + 1 }, (_, power) => Number(`1e${power}`));
/** So many digits and their power of ten are exact doubles, so one division rounds correctly. */
const EXACT_DIGITS = 15;
const MOST_DIGITS = 40;
/** Bounds the relative error of summing MOST_DIGITS digits in doubles and scaling once. */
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
  // Signs are random, so a branch on them would be mispredicted half the time. Number(a === b) would branch too.
  const negative = ((bytes[start] ^ MINUS) - 1) >>> 31;
  let at = start + negative;
  if (bytes[start] === PLUS) at++;
  let mantissa = 0;
  let digits = 0;
  let point = -1;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 <= 9) {
      mantissa = mantissa * 10 + digit;
      digits++;
    } else if (point < 0 && digit === mark - ZERO) point = digits;
    else break;
  }
  const decimals = point < 0 ? 0 : digits - point;
  if (digits === 0) return start;
  const hasExponent = at < end && (bytes[at] | 0x20) === 0x65;
  if (digits <= EXACT_DIGITS && !hasExponent) {
    out[index] = (mantissa / POWERS[decimals]) * (1 - 2 * negative);
    return at;
  }
  out[index] = digits <= MOST_DIGITS ? mantissa * (1 - 2 * negative) : Number.NaN;
  return finish(bytes, start, at, end, 0 - decimals, out, index);
}

/** Reads any exponent at `stop`, and scales the digits in `out[index]`. Near a tie in float32 it asks Number(). */
function finish(
  bytes: Buffer,
  start: number,
  stop: number,
  end: number,
  shift: number,
  out: Float64Array,
  index: number,
): number {
  let at = stop;
  let power = shift;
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
  if (Math.abs(power) <= LARGEST_POWER) {
    const value = power < 0 ? out[index] / POWERS[-power] : out[index] * POWERS[power];
    out[index] = value;
    if (Math.fround(value * (1 - SLACK)) === Math.fround(value * (1 + SLACK))) return at;
  }
  out[index] = Number(bytes.toString('latin1', start, at).replace(',', '.'));
  return at;
}
