import type { Field } from '../fields/field.js';
import { describeLayout } from '../fields/layout.js';
import { MetadataBuilder } from '../fields/metadata.js';
import type { SourceDescription } from '../options.js';
import { invalidFile, NoItems, type ReadContext } from '../reader.js';
import { isMissing } from '../table/cells.js';
import { chooseColumns } from '../table/columns.js';
import { sniffDialect } from '../table/dialect.js';
import { dimensionsReader } from '../table/dimensions.js';
import { findHeading } from '../table/heading.js';
import { labelReader } from '../table/labels.js';
import { chooseQuoting } from '../table/quoting.js';
import { checkWidth, refuseSwallowedRows, totalsFinder } from '../table/rows.js';
import { sampleRows, tokenize } from '../table/sample.js';
import { SPACE, TAB } from '../table/tokenizer.js';
import { parseVectorText } from '../text/vector-text.js';
import { show } from '../validate.js';

const SAMPLED_CHARACTERS = 2 ** 18;

/** CSV, TSV and numbers between spaces: a column for each dimension, or the vector in one cell. */
export function readTable(context: ReadContext): SourceDescription {
  const { sink } = context;
  const warn = (warning: string): void => sink.warn(warning);
  const sniffed = sniffDialect(context);
  const dialect = { ...sniffed, ...chooseQuoting(context, sniffed) };
  const tokens = tokenize(context, dialect);
  const heading = findHeading(
    sampleRows(context, dialect, SAMPLED_CHARACTERS),
    context.options.header,
    dialect.delimiter === TAB,
  );
  if (heading.data.length === 0) {
    // The sample ends at a fault without reporting it.
    let rows = 0;
    while (tokens.next()) rows++;
    const detail = 'The file holds no items: no row of numbers follows its first lines.';
    throw rows > 1 ? invalidFile(detail) : new NoItems(detail);
  }
  const { layout, width } = chooseColumns(heading, context);
  const vector = layout.vector as Field | Field[];
  if (heading.doubtful) {
    sink.warn(
      `Line ${heading.firstLine - 1} is taken for a header that numbers the columns. \`header=false\` reads it as an item.`,
    );
  }
  const [title] = heading.skipped;
  if (title) sink.warn(`The text above the table is ignored, beginning with ${show(title.cells.join(' ').trim())}.`);

  const readVector = Array.isArray(vector)
    ? dimensionsReader(tokens, vector, dialect)
    : () => parseVectorText(tokens.text(vector.position));
  const metadata = new MetadataBuilder();
  const readLabel = labelReader({ tokens, layout, locale: dialect, data: heading.data }, metadata, warn);
  const allowsComments = Array.isArray(vector) && vector.some(({ position }) => position === 0);
  const isComment = (): boolean =>
    allowsComments && Number.isNaN(tokens.numbers[0]) && tokens.text(0).startsWith('#') && !isMissing(tokens.text(0));

  const isTotal = totalsFinder(tokens, vector);
  const vectorCell = Array.isArray(vector) ? -1 : vector.position;

  while (tokens.next()) {
    const { line, brokenCell } = tokens;
    if (line < heading.firstLine || isComment()) continue;
    // psql ends the data of COPY with this line.
    if (tokens.width === 1 && width > 1 && tokens.raw(0) === '\\.') continue;
    if (isTotal()) {
      sink.warn(`Line ${line} is the total of the rows above it, and is ignored.`);
      continue;
    }
    checkWidth(tokens, width);
    if (brokenCell >= 0 && brokenCell !== vectorCell && !context.options.quotes) {
      refuseSwallowedRows(tokens, dialect.delimiter, tokens.width);
    }
    const { id, guessedIdField, quality, metadata } = readLabel();
    sink.add({ id, guessedIdField, vector: readVector, quality, metadata }, line);
  }
  return {
    format: dialect.delimiter === TAB ? 'tsv' : dialect.delimiter === SPACE ? 'txt' : 'csv',
    delimiter: String.fromCharCode(dialect.delimiter),
    decimal: dialect.decimal,
    header: heading.names !== undefined,
    ...describeLayout(layout, metadata.names),
  };
}
