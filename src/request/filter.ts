import { isRecord, show } from '../ingest/validate.js';
import { invalid } from './check.js';

type Metadata = Record<string, unknown> | undefined;
export type Filter = (metadata: Metadata) => boolean;
/** Given undefined for a field that an item lacks. */
type Test = (value: unknown) => boolean;
type Ordered = number | string;

const ORDERS = new Map<string, (value: Ordered, bound: Ordered) => boolean>([
  ['$gt', (value, bound) => value > bound],
  ['$gte', (value, bound) => value >= bound],
  ['$lt', (value, bound) => value < bound],
  ['$lte', (value, bound) => value <= bound],
]);

/** Checks a filter, and returns it with the number of tests that it may make of an item. */
export function compileFilter(source: unknown): { matches: Filter; tests: number } {
  let tests = 0;
  function compile(clauses: unknown): Filter {
    if (!isRecord(clauses)) throw invalid(`A filter is an object such as {"field": "value"}, not ${show(clauses)}.`);
    const parts = Object.entries(clauses).map(([key, operand]): Filter => {
      tests++;
      if (key !== '$and' && key !== '$or') return fieldFilter(key, operand);
      if (!Array.isArray(operand) || operand.length === 0)
        throw invalid(`In a filter, ${key} takes a list of filters.`);
      const members = operand.map(compile);
      tests += members.length;
      return key === '$and'
        ? (metadata) => members.every((member) => member(metadata))
        : (metadata) => members.some((member) => member(metadata));
    });
    return (metadata) => parts.every((part) => part(metadata));
  }
  return { matches: compile(source), tests };
}

function fieldFilter(field: string, operand: unknown): Filter {
  if (field.startsWith('$'))
    throw invalid(`${show(field)} cannot stand for a field in a filter; only $and and $or can.`);
  const operators = isRecord(operand) ? Object.entries(operand) : [['$eq', operand] as const];
  if (operators.length === 0) throw invalid(`The filter on ${show(field)} has no operator.`);
  const tests = operators.map(([operator, argument]) => testOf(field, operator, argument));
  const path = field.split('.');
  return (metadata) => {
    // A name with dots is a field of that name if there is one, and otherwise a path into nested objects.
    const value = metadata && Object.hasOwn(metadata, field) ? metadata[field] : path.reduce(memberOf, metadata);
    return tests.every((test) => test(value));
  };
}

function memberOf(parent: unknown, name: string): unknown {
  return isRecord(parent) && Object.hasOwn(parent, name) ? parent[name] : undefined;
}

function testOf(field: string, operator: string, argument: unknown): Test {
  const refuse = (needs: string): never => {
    throw invalid(`In the filter on ${show(field)}, ${operator} takes ${needs}, not ${show(argument)}.`);
  };
  const isScalar = (value: unknown): boolean =>
    typeof value === 'number' ? Number.isFinite(value) : value === null || typeof value !== 'object';
  const order = ORDERS.get(operator);
  if (order) {
    if (typeof argument !== 'string' && !Number.isFinite(argument)) return refuse('a finite number or a string');
    return anyMember((value) => typeof value === typeof argument && order(value as Ordered, argument as Ordered));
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
      if (typeof argument !== 'boolean') refuse('true or false');
      return (value) => (value !== undefined) === argument;
    default:
      throw invalid(
        `The filter on ${show(field)} has the unknown operator ${show(operator)}. Use $eq, $ne, $gt, $gte, $lt, $lte, ` +
          '$in, $nin or $exists, and a name with dots for a nested field.',
      );
  }
}

function among(values: unknown[], wanted: boolean): Test {
  const set = new Set(values);
  const has = anyMember((value) => set.has(value));
  return (value) => has(value) === wanted;
}

function anyMember(test: Test): Test {
  return (value) => (Array.isArray(value) ? value.some(test) : test(value));
}
