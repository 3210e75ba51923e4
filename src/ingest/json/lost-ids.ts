import { endsInId, ID_NAMES, isNamed, RESPONSE_NAMES } from '../fields/names.js';
import { show } from '../validate.js';
import type { JsonCursor } from './cursor.js';

/**
 * For a file of several wrappers whose items have no ids. If a field tells the first two wrappers apart, each may be an
 * item, whose id would be lost unnoticed.
 */
export function warningOfLostIds(cursor: JsonCursor): string | undefined {
  const [first, second] = [namesAndCodes(cursor), namesAndCodes(cursor)];
  const differs = (name: string): boolean => second.has(name) && second.get(name) !== first.get(name);
  // An API numbers its responses.
  const isResponse = [...first.keys()].some((name) => isNamed(name, RESPONSE_NAMES));
  const name = [...first.keys()].find((key) => differs(key) && !(isResponse && key === 'id'));
  if (name === undefined) return undefined;
  return (
    `Each object is taken for a wrapper of items, so its ${show(name)} is ignored and the items are numbered from 0. ` +
    'If an object is one item, give it one vector, outside any list.'
  );
}

/** The members of the object at the cursor that are text, or are named like an id. */
function namesAndCodes(cursor: JsonCursor): Map<string, unknown> {
  const found = new Map<string, unknown>();
  for (const name of cursor.keys()) {
    const next = cursor.peek();
    const isId = (isNamed(name, ID_NAMES) || endsInId(name)) && /\d/.test(next);
    if (next === '"' || isId) found.set(name, cursor.value());
    else cursor.skip();
  }
  return found;
}
