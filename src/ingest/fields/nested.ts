// A field inside an object is used by lifting it to the top of its record, under its dotted path.
import type { ReadOptions } from '../options.js';
import { isRecord } from '../validate.js';
import { findField } from './field.js';
import { isNamed, mentionsVector, VECTOR_NAMES } from './names.js';
import { isList, isVectorObject, kindOf } from './values.js';

type Fields = Record<string, unknown>;
export type Path = string[];

const DEEPEST = 5;
const MOST_PATHS = 64;

/** The nested fields of the first record that may be its vector. */
export function nestedVectors(record: Fields): Path[] {
  const top = Object.entries(record).filter(([name, value]) => kindOf(value, name) === 'vector');
  const hasDimensions = Object.keys(record).some((name) => /\d$/.test(name) && kindOf(record[name]) === 'real');
  if (top.some(([name]) => mentionsVector(name))) return [];
  const nested = [...listsIn(record, [])].slice(0, MOST_PATHS);
  const named = nested.filter(({ path }) => mentionsVector(path.join('.')));
  if (top.length === 0 && !hasDimensions) return (named.length > 0 ? named : nested).map(({ path }) => path);
  // A nested list must be longer than any top-level list of fractions, or numbered columns, to be preferred.
  const rival = Math.max(
    hasDimensions ? Object.keys(record).length : 0,
    ...top.map(([, value]) => (isList(value) && Array.from(value).every(Number.isInteger) ? 0 : sizeOf(value))),
  );
  return named.filter(({ value }) => sizeOf(value) > rival).map(({ path }) => path);
}

function sizeOf(value: unknown): number {
  if (typeof value === 'string') return value.split(/[\s,]+/).length;
  return isList(value) ? value.length : isVectorObject(value) ? Number.POSITIVE_INFINITY : 1;
}

function* listsIn(record: Fields, above: Path): Generator<{ path: Path; value: unknown }> {
  for (const [name, value] of Object.entries(record)) {
    const path = [...above, name];
    if (above.length > 0 && kindOf(value, name) === 'vector') yield { path, value };
    else if (!isRecord(value) || path.length === DEEPEST) continue;
    else if (isList(value.values) && (isList(value.indices) || isVectorObject(value))) {
      yield { path: [...path, 'values'], value };
    } else yield* listsIn(value, path);
  }
}

/** The nested fields that the options name, where the record has them. */
export function statedPaths(record: Fields, { idField, vectorField, qualityField }: ReadOptions): Path[] {
  return [idField, qualityField, ...(vectorField?.split(',') ?? [])].flatMap((name) => {
    const path = name?.includes('.') && !Object.hasOwn(record, name) && resolve(record, name);
    return path ? [path] : [];
  });
}

/** A key may itself hold dots. */
function resolve(value: unknown, dotted: string): Path | undefined {
  if (!isRecord(value)) return undefined;
  const keys = Object.keys(value).map((name) => ({ name }));
  const whole = findField(keys, dotted);
  if (whole) return [whole.name];
  for (let dot = dotted.indexOf('.'); dot >= 0; dot = dotted.indexOf('.', dot + 1)) {
    const key = findField(keys, dotted.slice(0, dot))?.name;
    const rest = key !== undefined && resolve(value[key], dotted.slice(dot + 1));
    if (rest) return [key, ...rest];
  }
  return undefined;
}

export function lift(record: Fields, paths: Path[]): Fields {
  let lifted = record;
  for (const path of paths) {
    const taken = take(lifted, path);
    if (taken) lifted = { ...taken.rest, [path.join('.')]: taken.value };
  }
  return lifted;
}

function take(record: Fields, [name, ...below]: Path): { value: unknown; rest: Fields } | undefined {
  if (!Object.hasOwn(record, name)) return undefined;
  const { [name]: value, ...others } = record;
  if (below.length === 0) return { value, rest: others };
  if (!isRecord(value)) return undefined;
  // `values` mean nothing without the `indices` beside them.
  if (below[0] === 'values' && (isList(value.indices) || isVectorObject(value))) return { value, rest: others };
  const inner = take(value, below);
  if (!inner) return undefined;
  return { value: inner.value, rest: Object.keys(inner.rest).length > 0 ? { ...record, [name]: inner.rest } : others };
}

/** Qdrant's `vector: {text: [...]}` becomes the field `vector.text`. */
export function spreadNamedVectors(record: Fields): Fields {
  const name = VECTOR_NAMES.find((candidate, rank) => rank < 4 && isRecord(record[candidate]));
  if (name === undefined || isVectorObject(record[name])) return record;
  const { [name]: named, ...others } = record;
  const entries = Object.entries(named as object);
  if (entries.some(([key]) => isNamed(key, ['indices'])) || !entries.some(([, value]) => isList(value))) return record;
  return { ...others, ...Object.fromEntries(entries.map(([key, value]) => [`${name}.${key}`, value])) };
}
