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
  // Signs are random, so a branch on them would be mispredicted half the time.
  const negative = Number(bytes[start] === MINUS);
  let at = start + negative + Number(bytes[start] === PLUS);
  let mantissa = 0;
  let digits = -at;
  let power = 0;
  for (; at < end && (bytes[at] - ZERO) >>> 0 <= 9; at++) mantissa = mantissa * 10 + (bytes[at] - ZERO);
  digits += at;
  if (at < end && bytes[at] === mark) {
    // Nine digits at a time fit an int32, whose arithmetic has a shorter latency than a double's.
    for (let first = ++at; at === first; first += 9) {
      const stop = Math.min(end, first + 9);
      let group = 0;
      for (; at < stop && (bytes[at] - ZERO) >>> 0 <= 9; at++) group = (Math.imul(group, 10) + bytes[at] - ZERO) | 0;
      mantissa = mantissa * POWERS[at - first] + group;
      power -= at - first;
    }
    digits -= power;
  }
  if (digits === 0) return start;
  const hasExponent = at < end && (bytes[at] | 0x20) === 0x65;
  if (digits <= EXACT_DIGITS && !hasExponent) {
    out[index] = (mantissa / POWERS[-power | 0]) * (1 - 2 * negative);
    return at;
  }
  out[index] = digits <= MOST_DIGITS ? mantissa * (1 - 2 * negative) : Number.NaN;
  return finish(bytes, start, at, end, power, out, index);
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
