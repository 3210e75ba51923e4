// A request's `rules`, as questions about rows.
import { createHash } from 'node:crypto';
import type { Group, Rules } from '../dpp/problem.js';
import type { Budget } from '../dpp/work/budget.js';
import { loopCost } from '../dpp/work/cost.js';
import { DppError } from '../errors.js';
import { show } from '../ingest/validate.js';
import type { ItemTable } from '../store/items/table.js';
import { compileFilter } from './filter.js';
import { fieldValues } from './filtering/fields.js';
import { PARSE_SECONDS } from './filtering/parts.js';
import { select } from './selection.js';
import type { RequestRules } from './types.js';

const NO_GROUPS: Group[] = [];

/** Null if there are none. `fields` are the metadata fields that they read. */
export function rulesOf(
  items: ItemTable,
  { maxPer = {}, atLeast = [], maxSimilarity = 1 }: RequestRules,
  budget: Budget,
): (Rules & { fields: string[] }) | null {
  const caps = Object.entries(maxPer);
  if (caps.length === 0 && atLeast.length === 0 && maxSimilarity === 1) return null;
  const charge = (entries: number): void => budget.spend(loopCost(250 * entries), 'Reading the rules');
  const filters = atLeast.map(({ filter }) => compileFilter(filter, charge));
  return {
    fields: [...new Set([...caps.map(([field]) => field), ...filters.flatMap(({ fields }) => fields)])],
    capped: caps.length > 0,
    groupsOf: caps.length > 0 ? remembering(groupReader(items, caps, budget)) : () => NO_GROUPS,
    atLeast: atLeast.map(({ count }, at) => ({ count, rule: `rules.atLeast[${at}]` })),
    maskOf: remembering((row) => {
      const metadata = filters.length > 0 ? items.metadataOf(row) : undefined;
      return filters.reduce((mask, { matches }, at) => (matches(metadata) ? mask | (1 << at) : mask), 0);
    }),
    get key() {
      const names = atLeast.map(({ filter }) => select(items, filter, budget, false).name);
      return createHash('sha256').update(names.join()).digest('base64');
    },
    readSeconds: PARSE_SECONDS + loopCost(50 + filters.reduce((total, { tests }) => total + 20 * tests, 0)),
    maxSimilarity,
  };
}

/** Rows whose answers are kept, which bounds the memory of a pass over a large dataset. */
const MOST_REMEMBERED = 100_000;

function remembering<T>(read: (row: number) => T): (row: number) => T {
  const known = new Map<number, T>();
  return (row) => {
    let value = known.get(row);
    if (value === undefined) {
      value = read(row);
      if (known.size < MOST_REMEMBERED) known.set(row, value);
    }
    return value;
  };
}

function groupReader(items: ItemTable, caps: [string, number][], budget: Budget): (row: number) => Group[] {
  const fields = caps.map(([field, most]) => ({
    valuesOf: fieldValues(items, field),
    groups: new Map<unknown, Group>(),
    rule: `rules.maxPer on ${show(field)}`,
    most,
  }));
  let count = 0;
  return (row) => {
    budget.overrun(PARSE_SECONDS * fields.length);
    return fields.flatMap(({ valuesOf, groups, rule, most }) =>
      valuesOf(row).map((value) => {
        const group = groups.get(value) ?? { index: count++, most, rule };
        groups.set(value, group);
        return group;
      }),
    );
  };
}

/** Included items count in the rules, and may break one before anything is drawn. */
export function checkPinned(rules: Rules, pinned: number[]): void {
  const counts = new Map<Group, number>();
  for (const group of pinned.flatMap((row) => rules.groupsOf(row))) {
    const count = (counts.get(group) ?? 0) + 1;
    counts.set(group, count);
    if (count > group.most) {
      throw new DppError('rules_unsatisfiable', `The included items alone break ${group.rule}. Include fewer of them.`);
    }
  }
}
