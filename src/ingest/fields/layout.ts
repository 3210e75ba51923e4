import type { ReadOptions, SourceDescription } from '../options.js';
import { invalidFile, type ReadContext } from '../reader.js';
import { show } from '../validate.js';
import { type Field, isNumeric, listNames, requireField } from './field.js';
import {
  CODE_NAMES,
  endsInId,
  ID_NAMES,
  ITEM_NAMES,
  isItemKey,
  isNamed,
  isRowLabel,
  LIKELY_ID_NAMES,
  mentionsVector,
  plain,
  QUALITY_NAMES,
} from './names.js';
import { assumeVector, findVector, numberIn, selectVector, type VectorChoice } from './vector-choice.js';

const MOST_FIELDS_LISTED = 100;

/** What each field of a file is for. */
export interface Layout {
  id?: Field;
  /** The id is a guess, to be taken back if it repeats. */
  idGuessed: boolean;
  vector?: VectorChoice;
  quality?: Field;
  metadata: Field[];
}

export interface LayoutContext extends Pick<ReadContext, 'guessIds'> {
  options: ReadOptions;
  sink: { warn(warning: string): void };
}

/**
 * In a `table` every row has every field, so plain numeric columns can be the vector. A record needs better evidence.
 * `labels` describe vectors that are elsewhere.
 */
export function chooseLayout(fields: Field[], shape: 'table' | 'record' | 'labels', context: LayoutContext): Layout {
  const { idField, vectorField, qualityField } = context.options;
  const warn = (warning: string): void => context.sink.warn(warning);
  const others = (taken: (Field | undefined)[]): Field[] => {
    const set = new Set(taken);
    return fields.filter((field) => !set.has(field));
  };

  const stated = [
    idField === undefined ? undefined : requireField(fields, idField, 'idField'),
    qualityField === undefined ? undefined : requireField(fields, qualityField, 'qualityField'),
  ];
  const named = others(stated).filter(({ name }) => name !== vectorField);
  const sureId = stated[0] ?? firstNamed(named, ID_NAMES);
  const quality = stated[1] ?? firstNamed(shape === 'record' ? named : named.filter(isNumeric), QUALITY_NAMES);

  const candidates = others([sureId, quality]).filter(({ name }) => !isRowLabel(name));
  const vector =
    shape === 'labels'
      ? undefined
      : vectorField !== undefined
        ? selectVector(candidates, vectorField)
        : (findVector(candidates) ?? (shape === 'table' ? assumeVector(candidates, warn) : undefined));
  if (Array.isArray(vector) && vectorField === undefined) warnOfGaps(vector, warn);
  if (vector && !Array.isArray(vector) && vectorField === undefined) refuseSparse(vector, fields);

  const rest = others([sureId, quality, vector].flat());
  const guess = sureId || !context.guessIds ? undefined : guessId(rest);
  const spare = rest.filter(({ name, kind }) => kind === 'vector' && mentionsVector(name));
  if (spare.length > 0) warn(`The other vectors, ${listNames(spare)}, are not stored.`);
  const isIndex = (field: Field): boolean =>
    field === guess ? isRowLabel(field.name) || field.name === 'index' : isRowLabel(field.name) && isNumeric(field);
  const metadata = rest.filter((field) => !spare.includes(field) && !isIndex(field));
  return { id: sureId ?? guess, idGuessed: guess !== undefined, vector, quality, metadata };
}

export function describeLayout(
  { id, vector, quality }: Layout,
  metadata: Iterable<string>,
): Partial<SourceDescription> {
  return {
    idField: id && (id.name || '(index)'),
    vectorField: Array.isArray(vector) ? describeDimensions(vector) : vector?.name,
    qualityField: quality?.name,
    metadataFields: [...metadata].slice(0, MOST_FIELDS_LISTED),
  };
}

function describeDimensions(fields: Field[]): string {
  const names = fields.map(({ name }) => name);
  return names.length > 4 ? `${names[0]}..${names.at(-1)}` : names.join(',');
}

function firstNamed(fields: Field[], names: string[]): Field | undefined {
  const exact = fields.find(({ name }) => name === names[0]);
  const known = fields.filter(({ name }) => isNamed(name, names));
  return exact ?? known.sort((a, b) => names.indexOf(plain(a.name)) - names.indexOf(plain(b.name)))[0];
}

function guessId(fields: Field[]): Field | undefined {
  const possible = fields.filter(({ kind, whole }) => kind === 'integer' || kind === 'other' || whole);
  // Each time pandas saves a table again it puts a new index in front, so the last is the original.
  const label = possible.findLast(({ name }) => isRowLabel(name) || name === 'index');
  if (label?.kind === 'other') return label;
  const keys = possible.filter(({ name }) => isItemKey(name));
  const numbers = possible.filter(({ kind }) => kind !== 'other');
  return (
    keys.find(({ name }) => endsInId(name)) ??
    possible.find(({ name }) => endsInId(name)) ??
    firstNamed(possible, LIKELY_ID_NAMES) ??
    keys[0] ??
    firstNamed(possible, CODE_NAMES) ??
    // Text under `document` or `article` is the content.
    firstNamed(possible, ['item']) ??
    firstNamed(numbers, ITEM_NAMES) ??
    label ??
    // Ids such as arXiv's 2101.00001 look like fractions.
    fields.find(({ name, kind }) => kind === 'real' && (isRowLabel(name) || endsInId(name)))
  );
}

/** `values` beside `indices` are the entries of a sparse vector, and would pass for a short dense one. */
function refuseSparse(vector: Field, fields: Field[]): void {
  const indices = fields.find(
    (field) => field.kind === 'vector' && /(indices|indexes|^idx|^index)$/.test(plain(field.name)),
  );
  if (!indices || !/(values?|^vals|data|weights)$/.test(plain(vector.name))) return;
  throw invalidFile(
    `The fields ${listNames([indices, vector])} hold sparse vectors. Save them dense. If ${show(vector.name)} is ` +
      'dense already, name it with `vectorField`.',
  );
}

function warnOfGaps(dimensions: Field[], warn: (warning: string) => void): void {
  const gap = dimensions.findIndex((field, i) => i > 0 && numberIn(field) > numberIn(dimensions[i - 1]) + 1);
  if (gap > 0) warn(`The dimensions skip from ${show(dimensions[gap - 1].name)} to ${show(dimensions[gap].name)}.`);
}
