import { findField } from '../fields/field.js';
import { ID_NAMES, isNamed, mentionsVector, WRAPPER_NAMES } from '../fields/names.js';
import type { Format } from '../options.js';
import type { ReadContext } from '../reader.js';
import { JsonCursor } from './cursor.js';
import { isItem } from './item-or-wrapper.js';
import { type Member, outline } from './outline.js';

const OPENS_OBJECT = /^\{\s*(["'}]|\w+\s*:|$)/;
const OPENS_LIST = /^\[\s*([[\]{"]|$)/;
const OPENS_VECTOR = /^\[\s*([-\d]|null|NaN|Infinity)/;
/** `[0.1 0.2]` is numpy's, and `[0.1, 0.2],a` is a row of a table. */
const CELL_OF_TABLE = /^\[\s*[-+.\de]+\s+[-\d]|^\[[^\]]*\] *[,;|\t]+ *[^\s[]/;

/** JSON with a damaged start has commas and numbers enough to pass for a table. A TSV may hold JSON in a cell. */
const DAMAGED_START = /^[^\t]*[{,]\s*"[^"]*"\s*:\s*\[\s*-?\d|^\[.*\d\],\s*\[-?\d/;

/** JSON or NDJSON, or undefined for other text. */
export function detectJson({ input, limits, options }: ReadContext): Format | undefined {
  const cursor = new JsonCursor(input.preview(), limits);
  const head = cursor.head(2 ** 18);
  if (OPENS_LIST.test(head)) return 'json';
  if (OPENS_VECTOR.test(head)) return CELL_OF_TABLE.test(head) ? undefined : 'ndjson';
  if (!OPENS_OBJECT.test(head)) return DAMAGED_START.test(head.slice(0, 4096)) ? 'json' : undefined;

  const holdsItems = ({ name, shape }: Member): boolean =>
    (shape === 'records' || shape === 'vectors') && (isNamed(name, WRAPPER_NAMES) || mentionsVector(name));
  const isVector = ({ name, shape }: Member): boolean =>
    shape === 'list' && (mentionsVector(name) || findField([{ name }], options.vectorField ?? 'vector') !== undefined);
  const isId = ({ name, shape }: Member): boolean => shape === 'scalar' && isNamed(name, ID_NAMES);

  const start = cursor.mark();
  const { members, end } = outline(cursor, holdsItems);
  const lists = members.filter(({ shape }) => shape === 'list');
  const mapsIds =
    members.length > 1 && lists.length === members.length && lists.every(({ length }) => length === lists[0].length);
  const holder = members.find(holdsItems);
  if (holder) {
    return members.some(isVector) || isItem(cursor.fork(start), holder.name, options.vectorField) ? 'ndjson' : 'json';
  }
  if (!end) return members.at(-1)?.shape === 'scalar' ? 'ndjson' : 'json';
  const wrapped = members.some(
    ({ name, shape }) => shape === 'object' && isNamed(name, WRAPPER_NAMES) && !mentionsVector(name),
  );
  if (members.some(isVector) && !mapsIds) return 'ndjson';
  if (members.some(isId) || members.some(({ name, head }) => name === '_id' && head.startsWith('{"$'))) return 'ndjson';
  return cursor.peek() === '' || wrapped ? 'json' : 'ndjson';
}
