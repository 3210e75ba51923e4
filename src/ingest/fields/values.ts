// What the value of a parsed field is, and the vector that it stands for.
import { fromBase64 } from '../text/base64.js';
import { densify, sparseWithoutSize } from '../text/sparse.js';
import { looksLikeVector, parseVectorText, severalVectors } from '../text/vector-text.js';
import { isRecord } from '../validate.js';
import type { Kind } from './field.js';
import { mentionsVector } from './names.js';

const NUMERAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);

const isNumeral = (value: unknown): value is string => typeof value === 'string' && NUMERAL.test(value);

/** Objects, nested lists and numbers in quotes count as a vector only under a name that suggests one. */
export function kindOf(value: unknown, name = ''): Kind {
  if (typeof value === 'number') return Number.isInteger(value) ? 'integer' : 'real';
  if (typeof value === 'string') return looksLikeVector(value) ? 'vector' : 'other';
  if (ArrayBuffer.isView(value)) return 'vector';
  if (Array.isArray(value) && value.some((entry) => typeof entry === 'number')) return 'vector';
  if (!mentionsVector(name)) return 'other';
  // A sparse vector that was lifted out of its record keeps its indices.
  if (!Array.isArray(value))
    return isVectorObject(value) || (isRecord(value) && name.endsWith('.values')) ? 'vector' : 'other';
  const [first] = value;
  const holdsNumbers = isList(first) ? typeof first[0] === 'number' : typeof restoreNumber(first) === 'number';
  return holdsNumbers ? 'vector' : 'other';
}

/** The kind of a value if numbers in quotes are numbers. */
export function kindIgnoringQuotes(value: unknown, name: string): Kind {
  return kindOf(Array.isArray(value) ? value.map(restoreNumber) : restoreNumber(value), name);
}

/** Spark's `{type, size, indices, values}`, or a typed array as JSON.stringify writes it. */
export function isVectorObject(value: unknown): boolean {
  if (!isRecord(value)) return false;
  return ((value.type === 0 || value.type === 1) && isList(value.values)) || typeof value[0] === 'number';
}

export function toVector(value: unknown): unknown {
  if (typeof value === 'string') return fromBase64(value) ?? parseVectorText(value);
  if (!Array.isArray(value)) return isRecord(value) ? fromObject(value) : value;
  if (value.every((entry) => typeof entry === 'number')) return value;
  if (!value.every(isList)) return value.map(restoreNumber);
  // A model returns a 1 × d matrix for one input.
  if (value.length === 1) return toVector(value[0]);
  throw severalVectors();
}

function fromObject(value: Record<string, unknown>): unknown {
  const { indices, values } = value;
  if (isList(values)) return isList(indices) ? densify(value.size, indices, values) : toVector(values);
  const keys = Object.keys(value);
  if (keys.length === 0 || !keys.every((key) => /^\d+$/.test(key))) return value;
  if (keys.some((key, i) => key !== String(i))) throw sparseWithoutSize();
  return Object.values(value).map(restoreNumber);
}

/** A number in quotes, as some writers put all numbers and as an integer too long for a double arrives. */
function restoreNumber(value: unknown): unknown {
  return isNumeral(value) ? Number(value) : value;
}

/** NaN marks a missing value. */
export function toQuality(value: unknown): unknown {
  return Number.isNaN(value) ? undefined : restoreNumber(value);
}
