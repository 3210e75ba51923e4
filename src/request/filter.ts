// What a filter means. filtering/ finds the items that pass one without reading their metadata.
import { isRecord, show } from '../ingest/validate.js';
import { invalid } from './check.js';
import { compare, fieldReader, isLongInteger, type Metadata, type Ordered } from './filtering/values.js';

export type Filter = (metadata: Metadata) => boolean;

/** `among` and `order` hold for a list if they hold for any member. `order` wants values above or below its bound. */
export type Test =
  | { kind: 'among'; values: Set<unknown>; wanted: boolean }
  | { kind: 'order'; bound: Ordered; above: boolean; orEqual: boolean }
  | { kind: 'exists'; wanted: boolean };

export type Clause = { all: Clause[] } | { any: Clause[] } | { field: string; tests: Test[] };

export interface CompiledFilter {
  clause: Clause;
  matches: Filter;
  /** How many tests it may make of an item. */
  tests: number;
  fields: string[];
  /** It has no range and no long list, which are seldom the same from one request to the next. */
  recurs: boolean;
}

const ORDERS = ['$gt', '$gte', '$lt', '$lte'];
const SHORT_LIST = 8;

/** Checks a filter. `charge` is told how many clauses or values are about to be read. */
export function compileFilter(source: unknown, charge: (entries: number) => void = () => {}): CompiledFilter {
  const fields = new Set<string>();
  let tests = 0;
  let recurs = true;
  function parse(clauses: unknown): Clause {
    if (!isRecord(clauses)) throw invalid(`A filter is an object such as {"field": "value"}, not ${show(clauses)}.`);
    const all = Object.entries(clauses).map(([key, operand]): Clause => {
      tests++;
      if (key !== '$and' && key !== '$or') {
        const own = testsOf(key, operand, charge);
        fields.add(key);
        recurs &&= own.every((test) =>
          test.kind === 'among' ? test.values.size <= SHORT_LIST : test.kind !== 'order',
        );
        return { field: key, tests: own };
      }
      if (!Array.isArray(operand) || operand.length === 0)
        throw invalid(`In a filter, ${key} takes a list of filters.`);
      charge(operand.length);
      tests += operand.length;
      return key === '$and' ? { all: operand.map(parse) } : { any: operand.map(parse) };
    });
    return all.length === 1 ? all[0] : { all };
  }
  const clause = parse(source);
  return { clause, matches: filterOf(clause), tests, fields: [...fields], recurs };
}

function testsOf(field: string, operand: unknown, charge: (entries: number) => void): Test[] {
  if (field.startsWith('$'))
    throw invalid(`${show(field)} cannot stand for a field in a filter; only $and and $or can.`);
  const operators = isRecord(operand) ? Object.entries(operand) : [['$eq', operand] as const];
  if (operators.length === 0) throw invalid(`The filter on ${show(field)} has no operator.`);
  return operators.map(([operator, argument]) => {
    charge(Array.isArray(argument) ? argument.length : 1);
    return testOf(field, operator, plain(argument));
  });
}

/** A caller of the library may give a bigint. */
function plain(value: unknown): unknown {
  if (typeof value !== 'bigint') return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

/** A caller of the library may give undefined, which a missing field equals. */
function isScalar(value: unknown): boolean {
  return (
    value === null || Number.isFinite(value) || ['string', 'boolean', 'bigint', 'undefined'].includes(typeof value)
  );
}

function testOf(field: string, operator: string, argument: unknown): Test {
  const refuse = (needs: string): never => {
    throw invalid(`In the filter on ${show(field)}, ${operator} takes ${needs}, not ${show(argument)}.`);
  };
  if (ORDERS.includes(operator)) {
    if (typeof argument !== 'string' && !Number.isFinite(argument)) return refuse('a finite number or a string');
    return { kind: 'order', bound: argument as Ordered, above: operator[1] === 'g', orEqual: operator.endsWith('e') };
  }
  switch (operator) {
    case '$eq':
    case '$ne':
      if (!isScalar(argument)) refuse('one value (use $in for several)');
      return among([argument], operator === '$eq');
    case '$in':
    case '$nin':
      if (!Array.isArray(argument) || !argument.every(isScalar)) return refuse('a list of values');
      return among(argument, operator === '$in');
    case '$exists':
      if (typeof argument !== 'boolean') return refuse('true or false');
      return { kind: 'exists', wanted: argument };
    default:
      throw invalid(
        `The filter on ${show(field)} has the unknown operator ${show(operator)}. Use $eq, $ne, $gt, $gte, $lt, $lte, ` +
          '$in, $nin or $exists, and a name with dots for a nested field.',
      );
  }
}

function among(given: unknown[], wanted: boolean): Test {
  const values = new Set<unknown>();
  for (const entry of given) {
    const value = plain(entry);
    values.add(value);
    // The same integer may have been stored from a column of doubles.
    if (isLongInteger(value)) values.add(Number(value));
  }
  return { kind: 'among', values, wanted };
}

function filterOf(clause: Clause): Filter {
  if ('field' in clause) {
    const read = fieldReader(clause.field);
    return (metadata) => {
      const value = read(metadata);
      return clause.tests.every((test) => passes(test, value));
    };
  }
  const members = ('all' in clause ? clause.all : clause.any).map(filterOf);
  return 'all' in clause
    ? (metadata) => members.every((member) => member(metadata))
    : (metadata) => members.some((member) => member(metadata));
}

function passes(test: Test, value: unknown): boolean {
  if (test.kind === 'exists') return (value !== undefined) === test.wanted;
  const members = Array.isArray(value) ? value : [value];
  if (test.kind === 'among') return members.some((member) => test.values.has(member)) === test.wanted;
  return members.some((member) => inOrder(test, member));
}

export function inOrder({ bound, above, orEqual }: Test & { kind: 'order' }, value: unknown): boolean {
  const order = compare(value, bound);
  return (above ? order > 0 : order < 0) || (orEqual && order === 0);
}
