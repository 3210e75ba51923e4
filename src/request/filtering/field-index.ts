// One metadata field of some consecutive rows, as plain data. Each distinct value gets a code, in the values' order,
// so a test of values is a set of code ranges, and the rows that pass it lie together in `rows`.
import { shareable } from '../../dpp/numbers/shared.js';
import { compare, isLongInteger } from './values.js';

export interface FieldIndex {
  /** The distinct values after `CONSTANTS`: the numbers, then the long integers, then the other strings. */
  numbers: Float64Array;
  longIntegers: number;
  text: Uint16Array;
  textStarts: Float64Array;
  /** Each row's codes, from `starts[row]` on. `starts` is null where no row has more than one. */
  codes: Int32Array;
  starts: Int32Array | null;
  /** The rows of each code, from `firsts[code]` on. */
  rows: Int32Array;
  firsts: Int32Array;
}

/** Stands for an object or an empty list, which exists and equals nothing. */
const OPAQUE = {};
/** The values of the first codes. Code 0 is a missing field. */
export const CONSTANTS: readonly unknown[] = [undefined, OPAQUE, null, false, true];

export function buildFieldIndex(count: number, valueAt: (row: number) => unknown): FieldIndex {
  const starts = shareable<Int32Array>(Int32Array, count + 1);
  const entries: unknown[] = [];
  for (let row = 0; row < count; row++) {
    const value = valueAt(row);
    if (!Array.isArray(value)) entries.push(indexed(value));
    else if (value.length === 0) entries.push(OPAQUE);
    else for (const member of value) entries.push(indexed(member));
    starts[row + 1] = entries.length;
  }

  const numbers = distinctNumbers(entries);
  const strings = [...new Set(entries.filter((entry) => typeof entry === 'string'))];
  const long = strings.filter(isLongInteger).sort(compareLong);
  const texts = long.concat(strings.filter((value) => !isLongInteger(value)).sort());
  const firstText = CONSTANTS.length + numbers.length;
  const textCodes = new Map<unknown, number>();
  for (const value of texts) textCodes.set(value, firstText + textCodes.size);

  const codes = shareable<Int32Array>(Int32Array, entries.length);
  entries.forEach((entry, at) => {
    if (typeof entry !== 'number') codes[at] = textCodes.get(entry) ?? CONSTANTS.indexOf(entry);
    else codes[at] = CONSTANTS.length + firstWhere(0, numbers.length, (i) => numbers[i] >= entry);
  });
  return {
    numbers,
    longIntegers: long.length,
    ...packed(texts),
    codes,
    starts: entries.length > count ? starts : null,
    ...inverted(codes, starts, firstText + texts.length),
  };
}

export function valueOfCode({ numbers, text, textStarts }: FieldIndex, code: number): unknown {
  if (code < CONSTANTS.length) return CONSTANTS[code];
  const at = code - CONSTANTS.length - numbers.length;
  if (at < 0) return numbers[code - CONSTANTS.length];
  return Buffer.from(text.buffer, 2 * textStarts[at], 2 * (textStarts[at + 1] - textStarts[at])).toString('utf16le');
}

/** The first of `low ≤ i < high` from which `holds` is true, or `high`. */
export function firstWhere(low: number, high: number, holds: (i: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function indexed(value: unknown): unknown {
  return typeof value === 'object' && value !== null ? OPAQUE : value;
}

/** Those of one length and sign are in the order of their text, which spares making them bigints. */
function compareLong(a: string, b: string): number {
  if (a.length === b.length && a[0] !== '-' && b[0] !== '-') return a < b ? -1 : 1;
  return compare(a, b);
}

function distinctNumbers(entries: unknown[]): Float64Array {
  const sorted = new Float64Array(entries.filter((entry) => typeof entry === 'number')).sort();
  let length = 0;
  for (const value of sorted) if (length === 0 || value !== sorted[length - 1]) sorted[length++] = value;
  const numbers = shareable<Float64Array>(Float64Array, length);
  numbers.set(sorted.subarray(0, length));
  return numbers;
}

function packed(texts: string[]): Pick<FieldIndex, 'text' | 'textStarts'> {
  const textStarts = shareable<Float64Array>(Float64Array, texts.length + 1);
  for (let at = 0; at < texts.length; at++) textStarts[at + 1] = textStarts[at] + texts[at].length;
  const text = shareable<Uint16Array>(Uint16Array, textStarts[texts.length]);
  const bytes = Buffer.from(text.buffer);
  for (let at = 0; at < texts.length; at++) bytes.write(texts[at], 2 * textStarts[at], 'utf16le');
  return { text, textStarts };
}

/** A counting sort of the rows by code. */
function inverted(codes: Int32Array, starts: Int32Array, distinct: number): Pick<FieldIndex, 'rows' | 'firsts'> {
  const firsts = shareable<Int32Array>(Int32Array, distinct + 1);
  for (const code of codes) firsts[code + 1]++;
  for (let code = 0; code < distinct; code++) firsts[code + 1] += firsts[code];
  const next = firsts.slice();
  const rows = shareable<Int32Array>(Int32Array, codes.length);
  for (let row = 0, at = 0; at < codes.length; at++) {
    if (at === starts[row + 1]) row++;
    rows[next[codes[at]]++] = row;
  }
  return { rows, firsts };
}
