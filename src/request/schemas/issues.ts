import type { z } from 'zod';

type Issue = z.core.$ZodIssue;
type Path = PropertyKey[];

const TYPE_NAMES: Record<string, string> = {
  int: 'an integer',
  number: 'a number',
  string: 'a string',
  boolean: 'true or false',
  array: 'a list',
  object: 'a JSON object',
};

/** One sentence on the first thing wrong with `input`. An unknown name comes first: it is often the cause of the rest. */
export function explainIssues(issues: Issue[], input: unknown, noun: string, parent: Path = []): string {
  // Of several issues with one value the last is the narrowest: our limit, after that of any integer.
  const issue =
    issues.find(({ code }) => code === 'unrecognized_keys') ??
    (issues.findLast(({ path }) => path.join() === issues[0].path.join()) as Issue);
  const path = [...parent, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    const place = path.length > 0 ? ` in ${nameOf(path, input)}` : '';
    return `Unknown ${noun} ${show(issue.keys[0])}${place}. ${issue.message}`;
  }
  if (issue.code === 'invalid_union') {
    const ofRightType = issue.errors.find(([first]) => first.code !== 'invalid_type' || first.path.length > 0);
    if (ofRightType) return explainIssues(ofRightType, input, noun, path);
  }
  const name = nameOf(path, input);
  if (issue.code === 'custom') return `${name} ${issue.message}.`;
  const value = valueAt(path, input);
  if (value === undefined || (value === null && path.length === 0)) {
    return `${name} is missing. It must be ${expectation(issue)}.`;
  }
  return `${name} must be ${expectation(issue)}, not ${show(value)}.`;
}

function expectation(issue: Issue): string {
  switch (issue.code) {
    case 'invalid_type':
      return TYPE_NAMES[issue.expected] ?? issue.expected;
    case 'invalid_value':
      return `one of ${issue.values.join(', ')}`;
    case 'too_big':
      return `at most ${issue.maximum}`;
    case 'too_small':
      if (issue.origin === 'string') return 'some text';
      return `${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}`;
    default:
      return issue.message;
  }
}

/** Such as `items[3].vector[0] (id "sku-9")`. */
function nameOf(path: Path, input: unknown): string {
  if (path.length === 0) return 'The body';
  const name = path.map((key, i) => (typeof key === 'number' ? `[${key}]` : `${i ? '.' : ''}${String(key)}`)).join('');
  const id = path[2] === 'id' ? undefined : valueAt([...path.slice(0, 2), 'id'], input);
  return typeof id === 'string' || Number.isSafeInteger(id) ? `${name} (id ${show(id)})` : name;
}

function valueAt(path: Path, input: unknown): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], input);
}

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  return String(value);
}
