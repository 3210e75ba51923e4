import { DppError } from '../../errors.js';
import type { Peekable } from '../input.js';
import type { DecimalMark, Quoting } from '../options.js';
import type { ReadContext } from '../reader.js';
import { COMMA, POINT } from '../text/number.js';
import { show } from '../validate.js';
import { isData, isEither, type Locale, provenMark } from './cells.js';
import { type Row, sampleRows, usualWidth } from './sample.js';
import { SPACE, type Syntax, TAB } from './tokenizer.js';

const SEMICOLON = 0x3b;
const PIPE = 0x7c;

/** Of two that fit equally, the earlier is less likely to be there by chance. */
const DELIMITERS = new Map([
  ['tab', TAB],
  ['semicolon', SEMICOLON],
  ['pipe', PIPE],
  ['comma', COMMA],
  ['space', SPACE],
]);
/** Spaces also split at tabs, and find the numbers in prose. */
const SPACE_HANDICAP = 0.7;
const SNIFFED_CHARACTERS = 2 ** 14;

export type Dialect = Syntax & Locale;

/** The delimiter and the decimal mark. `chooseQuoting` settles the rest. */
export function sniffDialect(context: ReadContext): Dialect {
  const stated = statedDelimiter(context);
  const head = context.input.peek(0, SNIFFED_CHARACTERS);
  const quotings = (delimiter: number): Quoting[] => {
    if (context.options.quotes) return [context.options.quotes];
    const others: Quoting[] = head.includes('\\"') ? ['backslash'] : [];
    return delimiter === TAB && head.includes('"') ? ['doubled', 'none', ...others] : ['doubled', ...others];
  };
  const candidates = stated === undefined ? [...DELIMITERS.values()] : [stated];
  const [best] = candidates
    .flatMap((delimiter) => quotings(delimiter).map((quoting) => ({ delimiter, mark: POINT, quoting })))
    .map((syntax) => ({ delimiter: syntax.delimiter, rows: sampleRows(context, syntax, SNIFFED_CHARACTERS) }))
    .map((trial) => ({ ...trial, fit: shareOfData(trial.rows) * (trial.delimiter === SPACE ? SPACE_HANDICAP : 1) }))
    .sort((a, b) => b.fit - a.fit);
  // A file of one column fits no delimiter, and any does for it but the space.
  const delimiter = best.fit > 0 || stated !== undefined ? best.delimiter : COMMA;
  const locale = sniffLocale(best.rows, delimiter, context.options.decimal);
  const mark = locale.decimal === 'comma' ? COMMA : POINT;
  // With commas in both roles, fractions are in quotes, and a bare comma always ends a cell.
  return { delimiter, mark: mark === delimiter ? -1 : mark, quoting: 'doubled', ...locale };
}

function statedDelimiter({ input, options: { delimiter, format } }: ReadContext): number | undefined {
  if (delimiter !== undefined) {
    const byte = DELIMITERS.get(delimiter === '\\t' ? 'tab' : delimiter);
    if (byte !== undefined || /^[\t !#-*,/:-@\\^_`|~]$/.test(delimiter)) return byte ?? delimiter.charCodeAt(0);
    throw new DppError(
      'invalid_request',
      `The \`delimiter\` ${show(delimiter)} must be one punctuation mark, or one of ${[...DELIMITERS.keys()].join(', ')}.`,
    );
  }
  return declaredDelimiter(input)?.charCodeAt(0) ?? (format === 'tsv' ? TAB : format === 'txt' ? SPACE : undefined);
}

/** Excel's first line, such as `sep=;`. */
export function declaredDelimiter(input: Peekable): string | undefined {
  return /^"?sep=([\t ,:;|^~])"?[\r\n]/i.exec(input.peek(0, 8).toString())?.[1];
}

/** The share of the text that a delimiter turns into numbers and vectors, in rows of one width. */
function shareOfData(rows: Row[]): number {
  const width = usualWidth(rows);
  if (width < 2) return 0;
  let good = 0;
  let total = 0;
  for (const { cells, kinds } of rows) {
    cells.forEach((cell, i) => {
      total += cell.length + 1;
      if (cells.length === width) good += isData(kinds[i]) ? cell.length + 1 : 1e-6;
    });
  }
  return good / total;
}

export function sniffLocale(rows: Row[], delimiter: number, stated?: DecimalMark): Locale {
  if (stated) return { decimal: stated, certain: true };
  const cells = rows.flatMap((row) => row.cells);
  const marks = cells.map(provenMark).filter(Boolean);
  const commas = marks.filter((mark) => mark === 'comma').length;
  if (marks.length > 0) return { decimal: 2 * commas > marks.length ? 'comma' : 'point', certain: true };
  // Excel uses semicolons exactly where the comma is the decimal mark.
  const excel = delimiter === SEMICOLON && cells.some((cell) => isEither(cell) && cell.includes(','));
  return { decimal: excel ? 'comma' : 'point', certain: false };
}
