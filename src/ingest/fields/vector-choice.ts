import { ambiguousFile, invalidFile } from '../reader.js';
import { show } from '../validate.js';
import { type Field, findField, isNumeric, listNames, requireField } from './field.js';
import { isAttribute, isDimensionStem, isListOfLabels, isNamed, mentionsVector, plain, VECTOR_NAMES } from './names.js';

/** One field that holds the vector, or a field for each dimension. */
export type VectorChoice = Field | Field[];

const SETTLE = 'Name the vector with `vectorField`: one field, or dimensions as in `x,y,z`, `dim_*` or `first..last`.';

/** The fields that a `vectorField` option means. */
export function selectVector(fields: Field[], selector: string): VectorChoice {
  const single = findField(fields, selector);
  if (single) return isNumeric(single) ? [single] : single;
  const chosen = selector.split(',').flatMap((part) => {
    if (part === '*') return fields.filter(isNumeric);
    if (part.endsWith('*'))
      return byNumber(fields.filter(({ name }) => plain(name).startsWith(plain(part.slice(0, -1)))));
    const [first, last = first] = part.split('..').map((name) => requireField(fields, name, 'vectorField').position);
    return fields.filter(({ position }) => position >= Math.min(first, last) && position <= Math.max(first, last));
  });
  if (chosen.length > 0) return chosen;
  throw invalidFile(`No field matches the \`vectorField\` ${show(selector)}. The fields are ${listNames(fields)}.`);
}

/** Finds the vector by its name, by being the only list of numbers, or as numbered columns. */
export function findVector(fields: Field[]): VectorChoice | undefined {
  const lists = fields.filter(({ kind }) => kind === 'vector');
  const named = lists.filter(({ name }) => mentionsVector(name));
  const usual = named.filter(({ name }) => isNamed(name, VECTOR_NAMES));
  if (named.length > 0) return theOnly(usual.length > 0 ? usual : named);

  const families = numberedFamilies(fields);
  const dimensional = families.filter(({ stem }) => isDimensionStem(stem));
  if (dimensional[0]?.members.length > 1) return theLargest(families[0] === dimensional[0] ? dimensional : families);
  // A faulty value under the usual name is reported, where a guess at another field would hide it.
  const faulty = fields.find((field) => isNamed(field.name, VECTOR_NAMES.slice(0, 4)));
  if (faulty) return faulty;
  if (lists.length === 1 && isListOfLabels(lists[0].name)) {
    if (families.length > 0 && families[0].members.length > 1) return theLargest(families);
    throw ambiguousFile(
      `The only list of numbers is ${show(lists[0].name)}, which is not named like a vector. ${SETTLE}`,
    );
  }
  if (lists.length > 0) return theOnly(lists);
  const numbered = families.reduce((sum, { members }) => sum + members.length, 0);
  const others = fields.filter((field) => isNumeric(field) && !isAttribute(field.name)).length - numbered;
  if (families.length > 0 && families[0].members.length > others) return theLargest(families);
  return undefined;
}

/** For a table whose names say nothing: its numbers, if they are all of one sort. */
export function assumeVector(fields: Field[], warn: (warning: string) => void): Field[] {
  const numeric = fields.filter(isNumeric);
  const chosen = numeric.filter(({ name }) => !isAttribute(name));
  if (chosen.length === 0) {
    throw invalidFile(`No column holds vectors${fields.length > 0 ? ` among ${listNames(fields)}` : ''}. ${SETTLE}`);
  }
  const whole = chosen.filter(({ kind }) => kind === 'integer');
  if (whole.length > 0 && whole.length < chosen.length && chosen.some(({ name }) => name.length > 1)) {
    throw ambiguousFile(
      `The columns ${listNames(whole)} hold whole numbers beside fractions, and may be dimensions or metadata. ` +
        `${SETTLE} \`*\` takes every numeric column.`,
    );
  }
  warn(`No column is named as a vector, so the dimensions are ${listNames(chosen)}. \`vectorField\` chooses others.`);
  return chosen;
}

interface Family {
  stem: string;
  members: Field[];
}

/** Groups such as `dim_0…dim_63`, the largest first. One bad column among them is an error later, not metadata. */
function numberedFamilies(fields: Field[]): Family[] {
  const groups = new Map<string, Field[]>();
  for (const field of fields) {
    const match = field.name.length < 100 && /^(.*?)[.[]?\d+\]?$/.exec(plain(field.name));
    if (!match) continue;
    if (!groups.has(match[1])) groups.set(match[1], []);
    groups.get(match[1])?.push(field);
  }
  return [...groups]
    .filter(([, members]) => 2 * members.filter(isNumeric).length >= members.length)
    .map(([stem, members]) => ({ stem, members: byNumber(members) }))
    .sort((a, b) => b.members.length - a.members.length);
}

export function numberIn({ name }: Field): number {
  return Number(/(\d+)\]?$/.exec(name.slice(-20))?.[1] ?? 0);
}

function byNumber(fields: Field[]): Field[] {
  return fields.toSorted((a, b) => numberIn(a) - numberIn(b));
}

function theOnly(fields: Field[]): Field {
  if (fields.length === 1) return fields[0];
  throw ambiguousFile(`The fields ${listNames(fields)} each hold a list of numbers. Choose one with \`vectorField\`.`);
}

function theLargest([largest, next]: Family[]): Field[] {
  if (!next || next.members.length === 1 || largest.members.length >= 4 * next.members.length) {
    if (largest.members.length > (next?.members.length ?? 0)) return largest.members;
  }
  throw ambiguousFile(
    `The dimensions may begin at each of ${listNames([largest.members[0], next.members[0]])}. ${SETTLE}`,
  );
}
