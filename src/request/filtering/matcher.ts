// A filter bound to the field indexes of some consecutive rows, which are numbered from 0 here.
import type { Clause, Test } from '../filter.js';
import { complement, holds, intersection, type Ranges, rangesOf } from './code-ranges.js';
import type { FieldIndex } from './field-index.js';

export interface Matcher {
  test(row: number): boolean;
  /** How many entries `candidates` has in all; infinite if the index cannot list them. */
  most: number;
  /** Lists that hold every row that passes, in any order, with repeats and with others that do not. */
  candidates(): Int32Array[];
}

/** `indexOf` gives null for a field that none of the rows has. */
export function matcherOf(
  clause: Clause,
  indexOf: (field: string) => FieldIndex | null,
  charge: (values: number) => void,
): Matcher {
  if ('field' in clause) return fieldMatcher(indexOf(clause.field), clause.tests, charge);
  const members = ('all' in clause ? joined(clause.all) : clause.any).map((one) => matcherOf(one, indexOf, charge));
  if ('all' in clause) return allOf(members);
  return {
    test: (row) => members.some((member) => member.test(row)),
    most: members.reduce((total, { most }) => total + most, 0),
    candidates: () => members.flatMap((member) => member.candidates()),
  };
}

/** Gathers the tests of each field, so that the two ends of a range make one narrow list. */
function joined(clauses: Clause[]): Clause[] {
  const byField = new Map<string, Test[]>();
  const others: Clause[] = [];
  for (const clause of clauses) {
    if (!('field' in clause)) others.push(clause);
    else if (!byField.get(clause.field)?.push(...clause.tests)) byField.set(clause.field, [...clause.tests]);
  }
  return Array.from(byField, ([field, tests]): Clause => ({ field, tests })).concat(others);
}

const EVERY: Matcher = { test: () => true, most: Infinity, candidates: () => [] };
const NONE: Matcher = { test: () => false, most: 0, candidates: () => [] };

function allOf(members: Matcher[]): Matcher {
  if (members.length < 2) return members[0] ?? EVERY;
  const [{ most, candidates }] = members.sort((a, b) => a.most - b.most || 0);
  return { test: (row) => members.every((member) => member.test(row)), most, candidates };
}

const isNegated = (test: Test): boolean => test.kind !== 'order' && !test.wanted;

function fieldMatcher(index: FieldIndex | null, tests: Test[], charge: (values: number) => void): Matcher {
  if (!index) return tests.every(isNegated) ? EVERY : NONE;
  const { codes, starts, firsts } = index;
  if (!starts) {
    const ranges = tests
      .map((test) => {
        const accepted = rangesOf(index, test, charge);
        return isNegated(test) ? complement(accepted, firsts.length - 1) : accepted;
      })
      .reduce(intersection);
    return listing(index, ranges, (row) => holds(ranges, codes[row]));
  }
  // Different members of a list may pass different tests.
  return allOf(
    tests.map((test) => {
      const ranges = rangesOf(index, test, charge);
      const anyMember = (row: number): boolean => {
        for (let at = starts[row]; at < starts[row + 1]; at++) if (holds(ranges, codes[at])) return true;
        return false;
      };
      return isNegated(test) ? { ...EVERY, test: (row) => !anyMember(row) } : listing(index, ranges, anyMember);
    }),
  );
}

function listing({ rows, firsts }: FieldIndex, ranges: Ranges, test: Matcher['test']): Matcher {
  let most = 0;
  for (let at = 0; at < ranges.length; at += 2) most += firsts[ranges[at + 1]] - firsts[ranges[at]];
  const candidates = (): Int32Array[] =>
    Array.from({ length: ranges.length / 2 }, (_, at) =>
      rows.subarray(firsts[ranges[2 * at]], firsts[ranges[2 * at + 1]]),
    );
  return { test, most, candidates };
}
