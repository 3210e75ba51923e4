// A filter on a whole dataset, answered from the indexes of its fields.
import type { Budget } from '../../dpp/work/budget.js';
import { loopCost } from '../../dpp/work/cost.js';
import type { ItemTable } from '../../store/items/table.js';
import type { CompiledFilter } from '../filter.js';
import { firstWhere } from './field-index.js';
import { matcherOf } from './matcher.js';
import { fieldIndexOf, partsOf } from './parts.js';

/** A way to find the rows that pass a filter, removed ones included. */
export interface Search {
  test(row: number): boolean;
  testSeconds: number;
  /** How many rows `list` looks at. No more than these pass. */
  most: number;
  /** Visits the rows that pass in increasing order. */
  list(visit: (row: number) => void): void;
}

/** Sorting the index's candidates beats testing every row only where they are under this share of the rows. */
const SPARSE = 1 / 8;

export function indexedSearch(items: ItemTable, filter: CompiledFilter, budget: Budget): Search {
  const charge = (values: number): void => budget.spend(loopCost(100 * values), 'Looking up the filter');
  const parts = partsOf(items).map((part) => {
    const { from, to } = part;
    const indexes = new Map(filter.fields.map((field) => [field, fieldIndexOf(items, part, field, budget)]));
    charge(4 * filter.tests);
    const { test, most, candidates } = matcherOf(filter.clause, (field) => indexes.get(field) ?? null, charge);
    const sparse = most < SPARSE * (to - from);
    return { from, to, test, most: sparse ? most : to - from, candidates: sparse ? candidates : null };
  });
  const [base] = parts;
  return {
    test(row) {
      if (row < base.to) return base.test(row);
      const part = parts[firstWhere(1, parts.length, (at) => parts[at].to > row)];
      return part.test(row - part.from);
    },
    testSeconds: loopCost(10 + 10 * filter.tests),
    most: parts.reduce((total, { most }) => total + most, 0),
    list(visit) {
      for (const { from, test, most, candidates } of parts) {
        const rows = candidates && merged(candidates(), most);
        for (let at = 0; at < most; at++) {
          if (at % 1024 === 1023) budget.host.beforeWork(0);
          if (rows && at > 0 && rows[at] === rows[at - 1]) continue;
          const row = rows ? rows[at] : at;
          if (test(row)) visit(from + row);
        }
      }
    },
  };
}

function merged(lists: Int32Array[], length: number): Int32Array {
  const rows = new Int32Array(length);
  let at = 0;
  for (const list of lists) {
    rows.set(list, at);
    at += list.length;
  }
  return rows.sort();
}
