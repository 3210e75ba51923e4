import { detectJson } from './json/detect.js';
import type { Format } from './options.js';
import type { ReadContext } from './reader.js';
import { detectWordVectors } from './readers/word-vectors.js';
import { sniffDialect } from './table/dialect.js';
import { SPACE, TAB } from './table/tokenizer.js';

export function detectTextFormat(context: ReadContext): Format {
  const { delimiter, header } = context.options;
  const json = delimiter === undefined ? detectJson(context) : undefined;
  if (json) return json;
  const dialect = sniffDialect(context);
  if (dialect.delimiter === SPACE) return (header === undefined && detectWordVectors(context)) || 'txt';
  return dialect.delimiter === TAB ? 'tsv' : 'csv';
}
