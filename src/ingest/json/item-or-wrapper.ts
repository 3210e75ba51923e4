import { DppError } from '../../errors.js';
import { endsInId, ID_NAMES, isNamed, LIKELY_ID_NAMES, mentionsVector, RESPONSE_NAMES } from '../fields/names.js';
import { nestedVectors } from '../fields/nested.js';
import { isList, kindOf } from '../fields/values.js';
import { isRecord } from '../validate.js';
import type { JsonCursor } from './cursor.js';

type Fields = Record<string, unknown>;

/**
 * Whether the object at the cursor is an item, though its member `holder` is a list of objects or of vectors, as that
 * of a wrapper is.
 */
export function isItem(cursor: JsonCursor, holder: string, vectorField: string | undefined): boolean {
  let record: Fields;
  try {
    record = cursor.value() as Fields;
  } catch (error) {
    // It is larger than any item, or has a fault that the reader will name.
    if (error instanceof DppError) return false;
    throw error;
  }
  const { [holder]: inner, ...others } = record;
  if (!Array.isArray(inner)) return false;
  const repeated = cursor.peek() !== '';
  const scalars = Object.keys(others).filter((name) => typeof others[name] !== 'object');
  const hasId =
    '_id' in others || scalars.some((name) => isNamed(name, [...ID_NAMES, ...LIKELY_ID_NAMES]) || endsInId(name));
  const hasVector = (fields: Fields): boolean =>
    Object.keys(fields).some((name) => name === vectorField || kindOf(fields[name], name) === 'vector') ||
    nestedVectors(fields).length > 0;

  if (isRecord(inner[0])) {
    const innerHasVector = hasVector(inner[0]) || Object.keys(inner[0]).some(mentionsVector);
    return innerHasVector ? hasVector(others) && hasId && repeated : hasId || hasVector(others);
  }
  if (Object.keys(others).some((name) => isList(others[name]) && mentionsVector(name))) return hasId && repeated;
  const isResponse = Object.keys(others).some((name) => isNamed(name, RESPONSE_NAMES));
  const isParallel = Object.keys(others).some((name) => name === 'ids' || name === 'texts');
  if (isParallel || 'response_type' in others) return false;
  if (hasId) return repeated || inner.length === 1;
  const hasColumns = Object.values(others).some((value) => isList(value) && value.length === inner.length);
  return repeated && scalars.length > 0 && !isResponse && !hasColumns;
}
