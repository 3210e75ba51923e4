import { ambiguousFile, type ReadContext } from '../reader.js';
import { isMissing } from './cells.js';
import { isQuoted, type QuoteSyntax } from './quotes.js';
import { type Row, sampleRows, usualWidth } from './sample.js';
import { surveyEscapes, surveyQuotes } from './survey.js';
import { type Syntax, TAB } from './tokenizer.js';

const SAMPLED_CHARACTERS = 2 ** 14;
/** A vector as pgvector or a PostgreSQL array prints it. Python puts spaces in. */
const POSTGRES_VECTOR = /^[[{][-+.\de]+(,[-+.\de]+)*[\]}]$/;

export const ASK_QUOTES = 'Give `quotes` as none if they are text, or as doubled if they enclose a cell.';

/** Weighs the ways in which a table's quotes and backslashes can be read, on the evidence of the whole file. */
export function chooseQuoting(context: ReadContext, base: Syntax): QuoteSyntax {
  const { holds = { quote: true, backslash: true }, options, input, sink } = context;
  // R quotes its header, and Spark does not.
  const loneBackslashes = input.peek(0, 1).toString() === '"';
  if (options.quotes) return { quoting: options.quotes, loneBackslashes };
  const tabs = base.delimiter === TAB;
  if (tabs ? !holds.quote && !holds.backslash : !holds.quote || !holds.backslash) return { quoting: 'doubled' };

  const sample = (syntax: QuoteSyntax): Row[] => sampleRows(context, { ...base, ...syntax }, SAMPLED_CHARACTERS);
  const plain = sample({ quoting: 'none' });
  const survey = (syntax: QuoteSyntax) =>
    surveyQuotes(context, { ...base, ...syntax }, usualWidth(sample(syntax)) || usualWidth(plain));
  const doubled = holds.quote ? survey({ quoting: 'doubled' }) : undefined;

  if (doubled && holds.backslash && doubled.stray + doubled.swallowing > 0) {
    for (const lone of [loneBackslashes, !loneBackslashes]) {
      const syntax = { quoting: 'backslash', loneBackslashes: lone } as const;
      const { stray, swallowing } = survey(syntax);
      if (stray === 0 && (swallowing === 0 || !tabs)) return syntax;
    }
  }
  if (!tabs) return { quoting: 'doubled' };

  const escapes = holds.backslash ? surveyEscapes(context) : { nulls: 0, escapes: 0, others: 0 };
  const likePostgres =
    escapes.others === 0 &&
    (escapes.nulls > 0 || plain.some(({ cells }) => cells.some((cell) => POSTGRES_VECTOR.test(cell))));
  if (doubled) {
    const { stray, swallowing, needed, needless } = doubled;
    if (needed > 0 && swallowing > 0) throw ambiguousFile(`Quotes enclose lines that could be rows. ${ASK_QUOTES}`);
    if (needed > 0 || (swallowing === 0 && quotesAColumn(plain))) return { quoting: 'doubled' };
    if (stray + swallowing === 0 && !(likePostgres && needless + escapes.nulls > 0)) {
      if (needless > 0 || likePostgres)
        sink.warn('Quotes around a cell are removed. `quotes=none` keeps them as text.');
      return { quoting: 'doubled' };
    }
    if (swallowing + needless + doubled.excused > 0) {
      sink.warn('The quotes in the file are read as plain text. `quotes=doubled` lets them enclose a cell.');
    }
  }
  if (escapes.others > 0 || escapes.nulls + escapes.escapes === 0) return { quoting: 'none' };
  if (!likePostgres)
    sink.warn('Backslashes are read as plain text. `quotes=postgres` reads them as the escapes of COPY.');
  else if (escapes.escapes > 0)
    sink.warn("Backslashes are read as the escapes of PostgreSQL's COPY. `quotes=none` keeps them.");
  return { quoting: likePostgres ? 'postgres' : 'none' };
}

/** Whether the writer quotes all text, as R does. */
function quotesAColumn(rows: Row[]): boolean {
  if (rows[0]?.cells.every(isQuoted)) return true;
  const body = rows.slice(1);
  return (body[0]?.cells ?? []).some((_, column) => {
    const cells = body.map((row) => row.cells[column] ?? '').filter((cell) => !isMissing(cell));
    return cells.length > 2 && cells.every(isQuoted);
  });
}
