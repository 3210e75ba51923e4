import type { Field } from '../fields/field.js';
import type { Layout } from '../fields/layout.js';
import type { MetadataBuilder } from '../fields/metadata.js';
import type { Label } from '../labels/label.js';
import { show } from '../validate.js';
import { type Locale, parseCell, wholeDigits } from './cells.js';
import type { Row } from './sample.js';
import type { Tokenizer } from './tokenizer.js';
import { converterFor } from './typing.js';

export interface Table {
  tokens: Tokenizer;
  layout: Layout;
  locale: Locale;
  /** The sampled rows. */
  data: Row[];
}

/** Makes a function that reads the current row's id, quality and metadata. */
export function labelReader(
  { tokens, layout, locale, data }: Table,
  metadata: MetadataBuilder,
  warn: (warning: string) => void,
): () => Label {
  const { id, quality } = layout;
  const converters = new Map(layout.metadata.map((field) => [field, converterFor(field, data, locale, warn)]));
  const readMetadata = (field: Field): unknown => converters.get(field)?.(tokens.text(field.position), tokens.line);
  const readQuality = (cell: string): unknown => {
    const value = parseCell(cell, locale);
    return cell === '' ? undefined : Number.isNaN(value) ? cell : value;
  };
  const ids = id ? data.map(({ cells }) => cells[id.position]) : [];
  if (id?.whole) warn(idsAsFractions(ids[0]));
  const rounded = ids.find((cell) => /^\d[.,]\d+E\+\d\d$/.test(cell));
  if (rounded) warn(`The id ${show(rounded)} looks like a long number that a spreadsheet has rounded.`);
  const readId = (cell: string): string => (id?.whole ? (wholeDigits(cell) ?? cell) : withoutFormula(cell));

  return () => ({
    id: id && readId(tokens.text(id.position)),
    guessedIdField: layout.idGuessed ? id?.name : undefined,
    quality: quality && readQuality(tokens.text(quality.position)),
    metadata: metadata.build(layout.metadata, readMetadata),
  });
}

export function idsAsFractions(example: string): string {
  return `The ids are written as fractions, such as ${show(example)}, and are read as whole numbers.`;
}

/** Exports write `="007"` so that Excel keeps the zeros. */
function withoutFormula(id: string): string {
  return id[0] === '=' ? id.replace(/^="(\d+)"$/, '$1') : id;
}
