import { findField, listNames } from '../fields/field.js';
import { ID_NAMES, isNamed, METADATA_NAMES, mentionsVector, RESPONSE_NAMES, WRAPPER_NAMES } from '../fields/names.js';
import { Records } from '../fields/records.js';
import { readColumns } from '../json/columns.js';
import { JsonCursor } from '../json/cursor.js';
import { readItems } from '../json/exports.js';
import { warningOfLostIds } from '../json/lost-ids.js';
import { type Member, outline } from '../json/outline.js';
import type { SourceDescription } from '../options.js';
import { ambiguousFile, invalidFile, type ReadContext } from '../reader.js';
import { show } from '../validate.js';

const DEEPEST_WRAPPER = 3;

/** An array of items, or an object that wraps one, holds parallel arrays, or maps ids to vectors or items. */
export function readJson(context: ReadContext): SourceDescription {
  const cursor = new JsonCursor(context.input, context.limits);
  const records = new Records(context);
  const { vectorField } = context.options;
  const warn = (warning: string): void => context.sink.warn(warning);

  function readArray(): void {
    for (const _ of cursor.elements()) readItems(cursor, records, warn);
  }

  function readMap(): void {
    for (const key of cursor.keys()) {
      const line = cursor.nextLine();
      records.add(cursor.value(), line, key);
    }
  }

  function readMember(chosen: Member, members: Member[], read: () => void): void {
    let index = 0;
    for (const name of cursor.keys()) {
      if (members[index++] === chosen) read();
      else if (name === chosen.name) throw invalidFile(`Line ${cursor.line} repeats the key "${name}".`);
      else cursor.skip();
    }
  }

  function readObject(depth: number): void {
    const wraps = ({ name, shape }: Member): boolean => shape === 'records' && isNamed(name, WRAPPER_NAMES);
    const { members, end } = outline(cursor.preview(), wraps);
    const columns = end && vectorColumn(members, vectorField);
    if (end && columns) {
      const id = members.find(({ name, shape }) => shape === 'scalar' && isNamed(name, ID_NAMES));
      if (id && !members.some(({ name }) => isNamed(name, RESPONSE_NAMES))) {
        warn(
          `Each vector in ${show(columns.name)} is taken for an item, and the ${show(id.name)} beside them is ignored.`,
        );
      }
      readColumns(cursor, members, columns, records);
      cursor.seek(end);
      return;
    }
    if (end) refuseWithoutVectors(members);
    const list = members.find(wraps) ?? (end && soleList(members));
    const inner = end && depth < DEEPEST_WRAPPER && innerObject(members);
    if (list) readMember(list, members, readArray);
    else if (inner) readMember(inner, members, () => readObject(depth + 1));
    else readMap();
  }

  let wrappers = 0;
  if (cursor.peek() !== '{') readArray();
  // Responses of an API are often saved one after another.
  else for (; cursor.peek() === '{'; wrappers++) readObject(0);
  if (cursor.peek() !== '') throw cursor.unexpected('the end of the file');
  const source = records.describe();
  const numbered = source.idField === undefined || source.idField === 'index';
  const lost = wrappers > 1 && numbered && warningOfLostIds(new JsonCursor(context.input.preview(), context.limits));
  if (lost) warn(lost);
  return { format: 'json', ...source };
}

function vectorColumn(members: Member[], vectorField: string | undefined): Member | undefined {
  const keyed = isUniform(members) && !mentionsVector(firstKey(members[0]) ?? '');
  const columns = members.filter(({ name, shape, head }) =>
    keyed ? (mentionsVector(name) || name === vectorField) && /^\{"[^"]*":\[/.test(head) : shape === 'vectors',
  );
  const named = columns.filter(({ name }) => mentionsVector(name) || isNamed(name, WRAPPER_NAMES));
  const stated = vectorField === undefined ? undefined : findField(columns, vectorField);
  if (stated || named.length === 1 || columns.length <= 1) return stated ?? named[0] ?? columns[0];
  throw ambiguousFile(`The fields ${listNames(columns)} each hold a list of vectors. Choose one with \`vectorField\`.`);
}

/** Chroma leaves the vectors out unless it is asked for them. */
function refuseWithoutVectors(members: Member[]): void {
  const absent = members.find(({ name, head }) => mentionsVector(name) && head.startsWith('null'));
  if (!absent || !members.some(({ name, shape }) => name === 'ids' && shape === 'list')) return;
  throw invalidFile(
    `The file has ids, but its ${show(absent.name)} is null. Export the vectors too; in Chroma, with include=["embeddings"].`,
  );
}

function soleList(members: Member[]): Member | undefined {
  const lists = members.filter(({ name, shape, head }) =>
    isNamed(name, WRAPPER_NAMES) ? head.startsWith('[]') : shape === 'records' && !isNamed(name, METADATA_NAMES),
  );
  if (lists.length > 1)
    throw invalidFile(`The fields ${listNames(lists)} each hold a list. Put the items under "items".`);
  return lists[0];
}

function innerObject(members: Member[]): Member | undefined {
  if (isUniform(members)) return undefined;
  return members.find(({ name, shape }) => shape === 'object' && isNamed(name, WRAPPER_NAMES));
}

/** Objects that begin alike are the items or the columns themselves, whatever they are called. */
function isUniform(members: Member[]): boolean {
  return (
    members.length > 1 && members.every((each) => each.shape === 'object' && firstKey(each) === firstKey(members[0]))
  );
}

function firstKey({ head }: Member): string | undefined {
  return /^\{"([^"]*)"/.exec(head)?.[1];
}
