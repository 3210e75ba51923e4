// The codes of a field's index that a test accepts.
import { inOrder, type Test } from '../filter.js';
import { CONSTANTS, type FieldIndex, firstWhere, valueOfCode } from './field-index.js';
import { compare, isLongInteger, type Ordered } from './values.js';

/** The increasing codes at which membership flips, starting from outside: `[from, to, from, to, …]`. */
export type Ranges = number[];

/** About how many values a binary search reads. */
const SEARCH = 20;

/** Ignores a test's `wanted`. `charge` is told how many values are about to be read. */
export function rangesOf(index: FieldIndex, test: Test, charge: (values: number) => void): Ranges {
  const end = index.firsts.length - 1;
  if (test.kind === 'exists') return [1, end];
  const firstLong = CONSTANTS.length + index.numbers.length;
  const firstString = firstLong + index.longIntegers;
  const at = (code: number): unknown => valueOfCode(index, code);
  const scan = (from: number, to: number, accepts: (value: unknown) => boolean): Ranges => {
    charge(to - from);
    const ranges: Ranges = [];
    for (let code = from; code < to; code++) if (accepts(at(code))) ranges.push(code, code + 1);
    return ranges;
  };

  if (test.kind === 'order') {
    const side = (from: number, to: number): Ranges => {
      if (from === to || Number.isNaN(compare(at(from), test.bound))) return [];
      const edge = firstWhere(from, to, (code) => inOrder(test, at(code)) === test.above);
      return test.above ? [edge, to] : [from, edge];
    };
    // Other strings order the long integers by their text, which is not the order of their codes.
    const byText = typeof test.bound === 'string' && !isLongInteger(test.bound);
    const long = byText ? scan(firstLong, firstString, (value) => inOrder(test, value)) : side(firstLong, firstString);
    return side(CONSTANTS.length, firstLong).concat(long, side(firstString, end));
  }

  if (test.values.size * SEARCH > end) return scan(0, end, (value) => test.values.has(value));
  charge(test.values.size * SEARCH);
  const search = (from: number, to: number, value: Ordered): number => {
    const code = firstWhere(from, to, (i) => compare(at(i), value) >= 0);
    return code < to && at(code) === value ? code : -1;
  };
  const codeOf = (value: unknown): number => {
    if (typeof value === 'number') return search(CONSTANTS.length, firstLong, value);
    if (typeof value !== 'string') return CONSTANTS.indexOf(value);
    return isLongInteger(value) ? search(firstLong, firstString, value) : search(firstString, end, value);
  };
  const codes = Array.from(test.values, codeOf).filter((code) => code >= 0);
  return codes.sort((a, b) => a - b).flatMap((code) => [code, code + 1]);
}

export function holds(ranges: Ranges, code: number): boolean {
  let low = 0;
  for (let high = ranges.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (ranges[middle] <= code) low = middle + 1;
    else high = middle;
  }
  return (low & 1) === 1;
}

export function complement(ranges: Ranges, end: number): Ranges {
  return [0].concat(ranges, end);
}

export function intersection(a: Ranges, b: Ranges): Ranges {
  const both: Ranges = [];
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    const from = Math.max(a[i], b[j]);
    const to = Math.min(a[i + 1], b[j + 1]);
    if (from < to) both.push(from, to);
    if (a[i + 1] < b[j + 1]) i += 2;
    else j += 2;
  }
  return both;
}
