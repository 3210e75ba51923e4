// A delete cannot be undone, so its filter is checked for misspelt fields first.
import type { Budget } from '../dpp/work/budget.js';
import type { ItemTable } from '../store/items/table.js';
import { invalid } from './check.js';
import { type Clause, compileFilter } from './filter.js';
import { missingFields } from './filtering/fields.js';
import { noSuchField } from './warnings.js';

/** Warns of each field that no item has, and refuses a condition on one that would let every item through. */
export function checkRemoval(items: ItemTable, filter: object, budget: Budget): string[] {
  const { clause, fields } = compileFilter(filter);
  if (fields.length === 0 || items.vectors.count === (items.changes?.removed.length ?? 0)) return [];
  return missingFields(items, fields, budget, true).map((missing) => {
    const warning = noSuchField(missing, 'the filter');
    if (!passesWithout(clause, missing.field)) return warning;
    throw invalid(
      `${warning} Every item passes that condition, so nothing was removed. If that is meant, leave the condition out.`,
    );
  });
}

function passesWithout(clause: Clause, field: string): boolean {
  if ('field' in clause) {
    return clause.field === field && clause.tests.every((test) => test.kind !== 'order' && !test.wanted);
  }
  return ('all' in clause ? clause.all : clause.any).some((each) => passesWithout(each, field));
}
