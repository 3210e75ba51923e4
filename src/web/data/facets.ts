import type { Item } from '../api/types.js';

/** As many as a request may cap. */
const MOST_FIELDS = 8;
const MOST_VALUES = 40;

export type Value = string | number | boolean;

export interface Facet {
  field: string;
  /** The commonest ones, sorted. */
  values: Value[];
}

/** Each member of a list counts, as it does in the server's filters and caps. */
export function valuesOf({ metadata = {} }: Item, field: string): Value[] {
  const members = [...new Set([metadata[field]].flat())];
  return members.filter((value): value is Value => ['string', 'number', 'boolean'].includes(typeof value));
}

/** The metadata fields that sort items into groups, which titles and constants do not. */
export function facetsOf(items: Item[]): Facet[] {
  const tallies = new Map<string, Map<Value, number>>();
  for (const item of items) {
    for (const field of Object.keys(item.metadata ?? {})) {
      const tally = tallies.get(field) ?? new Map<Value, number>();
      tallies.set(field, tally);
      for (const value of valuesOf(item, field)) tally.set(value, (tally.get(value) ?? 0) + 1);
    }
  }
  const groups = (tally: Map<Value, number>): boolean =>
    tally.size > 1 && 2 * tally.size <= [...tally.values()].reduce((a, b) => a + b);
  // In a filter, a name that begins with $ is an operator.
  const fields = [...tallies].filter(([field, tally]) => !field.startsWith('$') && groups(tally));
  return fields.slice(0, MOST_FIELDS).map(([field, tally]) => {
    const commonest = [...tally].sort((a, b) => b[1] - a[1]).slice(0, MOST_VALUES);
    const values = commonest.map(([value]) => value);
    return { field, values: values.sort((a, b) => `${a}`.localeCompare(`${b}`, 'en', { numeric: true })) };
  });
}
