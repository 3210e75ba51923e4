import { describeLayout } from '../fields/layout.js';
import { MetadataBuilder } from '../fields/metadata.js';
import {
  CODE_NAMES,
  endsInId,
  ID_NAMES,
  isItemKey,
  isNamed,
  LIKELY_ID_NAMES,
  mentionsVector,
} from '../fields/names.js';
import type { SourceDescription } from '../options.js';
import type { ReadContext } from '../reader.js';
import { wholeDigits } from '../table/cells.js';
import { chooseColumns } from '../table/columns.js';
import { declaredDelimiter, sniffLocale } from '../table/dialect.js';
import { idsAsFractions, labelReader } from '../table/labels.js';
import { unquote } from '../table/quotes.js';
import { chooseQuoting } from '../table/quoting.js';
import { checkWidth } from '../table/rows.js';
import { sampleRows, tokenize } from '../table/sample.js';
import { TAB } from '../table/tokenizer.js';
import { POINT } from '../text/number.js';
import type { Label } from './label.js';
import { holdsVectorsToo } from './records.js';

const SAMPLED_CHARACTERS = 2 ** 18;
/** A byte that valid UTF-8 never has, for lines that are not split. */
const NO_DELIMITER = 0xff;
/** Text that a CSV writer had to quote. A vocabulary's `","` has no letter or digit. */
const QUOTED_FOR_CSV = /^"(?=.*[\p{L}\d])(?=.*[,"].)(?:[^"]|"")*"$/u;

export interface LabelFile {
  labels: Generator<Label>;
  describe(): Partial<SourceDescription>;
  /** For when it has too many or too few rows. */
  advice?: string;
}

/** As the Embedding Projector has it: one column needs no header, and several do. */
export function textLabels(context: ReadContext): LabelFile {
  const { sink, options } = context;
  const [firstLine] = context.input
    .peek(0, 2 ** 16)
    .toString()
    .trimStart()
    .split(/[\r\n]/, 1);
  const separator = /^[\t;,|]$/.test(firstLine)
    ? undefined
    : (declaredDelimiter(context.input) ?? ['\t', ';', ',', '|'].find((mark) => firstLine.includes(mark)));
  const name = firstLine.replaceAll('"', '').trim();
  const isHeader =
    name === options.idField ||
    isNamed(name, [...ID_NAMES, ...LIKELY_ID_NAMES, ...CODE_NAMES]) ||
    endsInId(name) ||
    isItemKey(name);
  if (!separator && !isHeader) return lineLabels(context);

  const base = { delimiter: separator?.charCodeAt(0) ?? TAB, mark: POINT };
  const syntax = { ...base, ...chooseQuoting(context, base) };
  const [header, ...data] = sampleRows(context, syntax, SAMPLED_CHARACTERS);
  if (header?.kinds.every((kind) => kind === 'real')) throw holdsVectorsToo();
  const heading = { names: header?.cells ?? [], data, doubtful: false, skipped: [], firstLine: 2 };
  const { layout, width, fields } = chooseColumns(heading, context, 'labels');
  if (fields.some((field) => field.kind === 'vector' && mentionsVector(field.name))) throw holdsVectorsToo();
  const tokens = tokenize(context, syntax);
  const metadata = new MetadataBuilder();
  // `decimal` may be meant for the vectors alone, so what this file shows comes first.
  const shown = sniffLocale(data, base.delimiter);
  const locale = shown.certain ? shown : sniffLocale(data, base.delimiter, options.decimal);
  const read = labelReader({ tokens, layout, locale, data }, metadata, (warning) => sink.warn(warning));
  function* labels(): Generator<Label> {
    while (tokens.next()) {
      if (tokens.line <= (header?.line ?? 1)) continue;
      checkWidth(tokens, width);
      yield read();
    }
  }
  return {
    labels: labels(),
    describe: () => describeLayout(layout, metadata.names),
    advice: ' Its first line is taken for a header.',
  };
}

/** A line for each item: its id or, if lines repeat, its `label`. */
function lineLabels(context: ReadContext): LabelFile {
  const plain = { delimiter: NO_DELIMITER, mark: POINT };
  const rows = sampleRows(context, plain, 2 ** 12);
  if (rows.every(({ kinds }) => kinds[0] === 'vector')) throw holdsVectorsToo();
  const allQuoted = rows.every(({ quoted }) => quoted);
  const tokens = tokenize(context, allQuoted ? { ...plain, quoting: 'doubled' } : plain);
  const whole = rows.every(({ cells }) => wholeDigits(cells[0]) !== undefined);
  if (whole && context.guessIds) context.sink.warn(idsAsFractions(rows[0].cells[0]));
  const csvQuotes =
    !allQuoted && rows.every(({ cells, quoted }) => (quoted ? QUOTED_FOR_CSV.test(cells[0]) : !/[,"]/.test(cells[0])));
  const valueIn = (line: string): string => {
    if (whole) return wholeDigits(line) ?? line;
    return csvQuotes && QUOTED_FOR_CSV.test(line) ? unquote(line, { quoting: 'doubled' }) : line;
  };
  function* labels(): Generator<Label> {
    while (tokens.next()) {
      const text = valueIn(tokens.text(0));
      yield context.guessIds ? { id: text, guessedIdField: 'label' } : { metadata: { label: text } };
    }
  }
  return {
    labels: labels(),
    describe: () => (context.guessIds ? {} : { metadataFields: ['label'] }),
    advice: ' Empty lines do not count. If its first line is a header, name it with `idField`.',
  };
}
