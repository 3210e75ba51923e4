import type { Field } from '../fields/field.js';
import { describeLayout } from '../fields/layout.js';
import { MetadataBuilder } from '../fields/metadata.js';
import type { SourceDescription } from '../options.js';
import { invalidFile, type ReadContext } from '../reader.js';
import { isMissing, parseCell } from '../table/cells.js';
import { chooseColumns } from '../table/columns.js';
import { sniffDialect } from '../table/dialect.js';
import { dimensionsReader } from '../table/dimensions.js';
import { findHeading } from '../table/heading.js';
import { sampleRows, tokenize } from '../table/sample.js';
import { SPACE, TAB } from '../table/tokenizer.js';
import { converterFor } from '../table/typing.js';
import { parseVectorText } from '../text/vector-text.js';
import { show } from '../validate.js';

const SAMPLED_CHARACTERS = 2 ** 18;

/** CSV, TSV and numbers between spaces: a column for each dimension, or the vector in one cell. */
export function readTable(context: ReadContext): SourceDescription {
  const { sink } = context;
  const dialect = sniffDialect(context);
  const tokens = tokenize(context, dialect);
  const heading = findHeading(sampleRows(context, dialect, SAMPLED_CHARACTERS), context.options.header);
  if (heading.data.length === 0) {
    // The sample ends at a fault without reporting it.
    while (tokens.next());
    throw invalidFile('The file holds no items: no row of numbers follows its first lines.');
  }
  const { layout, width } = chooseColumns(heading, context);
  const { id, quality } = layout;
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
  const converters = new Map(
    layout.metadata.map((field) => [field, converterFor(field, heading.data, dialect, (text) => sink.warn(text))]),
  );
  const readMetadata = (field: Field): unknown => converters.get(field)?.(tokens.text(field.position), tokens.line);
  const readQuality = (cell: string): unknown => {
    const value = parseCell(cell, dialect);
    return cell === '' ? undefined : Number.isNaN(value) ? cell : value;
  };
  const allowsComments = Array.isArray(vector) && vector.some(({ position }) => position === 0);
  const isComment = (): boolean =>
    allowsComments && Number.isNaN(tokens.numbers[0]) && tokens.text(0).startsWith('#') && !isMissing(tokens.text(0));

  const summed = Array.isArray(vector) ? vector[0].position : -1;
  let sum = 0;
  const isTotal = (): boolean =>
    sink.count > 1 &&
    Math.abs(tokens.numbers[summed] - sum) <= 1e-4 * Math.abs(sum) &&
    /^(grand )?(total|sum)s?:?$/i.test(tokens.text(0));

  while (tokens.next()) {
    const { line } = tokens;
    if (line < heading.firstLine || isComment()) continue;
    if (tokens.width < width || !tokens.isBlankFrom(width)) {
      const advice = tokens.width < width ? 'It may be cut off.' : 'A cell that holds the delimiter must be in quotes.';
      throw invalidFile(`Line ${line} has ${tokens.width} cells, but the table has ${width} columns. ${advice}`);
    }
    if (summed >= 0) {
      if (isTotal()) {
        sink.warn(`Line ${line} is the total of the rows above it, and is ignored.`);
        continue;
      }
      sum += tokens.numbers[summed];
    }
    const item = {
      id: id && withoutFormula(tokens.text(id.position)),
      guessedIdField: layout.idGuessed ? id?.name : undefined,
      vector: readVector,
      quality: quality && readQuality(tokens.text(quality.position)),
      metadata: metadata.build(layout.metadata, readMetadata),
    };
    sink.add(item, line);
  }
  return {
    format: dialect.delimiter === TAB ? 'tsv' : dialect.delimiter === SPACE ? 'txt' : 'csv',
    delimiter: String.fromCharCode(dialect.delimiter),
    decimal: dialect.decimal,
    header: heading.names !== undefined,
    ...describeLayout(layout, metadata.names),
  };
}

/** Exports write `="007"` so that Excel keeps the zeros. */
function withoutFormula(id: string): string {
  return id[0] === '=' ? id.replace(/^="(\d+)"$/, '$1') : id;
}
