import type { ReadOptions, SourceDescription } from '../options.js';
import type { ReadContext } from '../reader.js';
import { show } from '../validate.js';
import { type Field, isNumeric, listNames, requireField } from './field.js';
import {
  endsInId,
  ID_NAMES,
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

/** In a `table` every row has every field, so plain numeric columns can be the vector. A record needs better evidence. */
export function chooseLayout(fields: Field[], shape: 'table' | 'record', context: LayoutContext): Layout {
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
  const quality = stated[1] ?? firstNamed(shape === 'table' ? named.filter(isNumeric) : named, QUALITY_NAMES);

  const candidates = others([sureId, quality]).filter(({ name }) => !isRowLabel(name));
  const vector =
    vectorField !== undefined
      ? selectVector(candidates, vectorField)
      : (findVector(candidates) ?? (shape === 'table' ? assumeVector(candidates, warn) : undefined));
  if (Array.isArray(vector) && vectorField === undefined) warnOfGaps(vector, warn);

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
  const possible = fields.filter(({ kind }) => kind === 'integer' || kind === 'other');
  // Each time pandas saves a table again it puts a new index in front, so the last is the original.
  const label = possible.findLast(({ name }) => isRowLabel(name) || name === 'index');
  if (label?.kind === 'other') return label;
  return possible.find(({ name }) => endsInId(name)) ?? firstNamed(possible, LIKELY_ID_NAMES) ?? label;
}

function warnOfGaps(dimensions: Field[], warn: (warning: string) => void): void {
  const gap = dimensions.findIndex((field, i) => i > 0 && numberIn(field) > numberIn(dimensions[i - 1]) + 1);
  if (gap > 0) warn(`The dimensions skip from ${show(dimensions[gap - 1].name)} to ${show(dimensions[gap].name)}.`);
}
