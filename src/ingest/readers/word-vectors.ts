import type { Format, SourceDescription } from '../options.js';
import { invalidFile, type ReadContext, refuseFieldOptions } from '../reader.js';
import { isData } from '../table/cells.js';
import { numberInCell } from '../table/dimensions.js';
import { findHeading } from '../table/heading.js';
import { type Row, sampleRows, tokenize, usualWidth } from '../table/sample.js';
import { SPACE } from '../table/tokenizer.js';
import { POINT } from '../text/number.js';

/** A quote is a word like any other. */
const SYNTAX = { delimiter: SPACE, mark: POINT };
const LOCALE = { decimal: 'point', certain: false } as const;

const sample = (context: ReadContext): Row[] => sampleRows(context, SYNTAX, 2 ** 16);

export function detectWordVectors(context: ReadContext): Format | undefined {
  const rows = sample(context);
  const [first, second] = rows;
  if (!first) return undefined;
  if (isShape(first) && second && (second.cells.length > 2 || second.kinds[0] === 'text')) return 'word2vec';
  const { idField, vectorField, qualityField } = context.options;
  const words = rows.filter(({ kinds }) => kinds[0] === 'text');
  const isGlove =
    (idField ?? vectorField ?? qualityField) === undefined &&
    2 * words.length > rows.length &&
    first.kinds.length > 1 &&
    first.kinds.slice(1).every(isData) &&
    !words.every(({ cells }) => /^".+"$/.test(cells[0])) &&
    !findHeading(rows, undefined).names;
  return isGlove ? 'glove' : undefined;
}

/** A line with the count and the dimensions, and then lines as in GloVe. */
export function readWord2vec(context: ReadContext): SourceDescription {
  const [first] = sample(context);
  if (!first || !isShape(first)) throw invalidFile('Line 1 of a word2vec file must be its count and its dimensions.');
  const [count, dimensions] = first.cells.map(Number);
  context.sink.expect(count, dimensions);
  readWords(context, dimensions, first.line);
  const found = context.sink.count;
  if (found !== count) {
    throw invalidFile(
      `Line 1 announces ${count} words, but the file has ${found}.${found < count ? ' It is cut off.' : ''}`,
    );
  }
  return { format: 'word2vec' };
}

/** A word and its numbers on each line. */
export function readGlove(context: ReadContext): SourceDescription {
  const dimensions = Math.max(1, usualWidth(sample(context)) - 1);
  context.sink.expect(0, dimensions);
  readWords(context, dimensions, 0);
  return { format: 'glove' };
}

function isShape({ cells }: Row): boolean {
  return cells.length === 2 && cells.every((cell) => /^\d+$/.test(cell));
}

function readWords(context: ReadContext, dimensions: number, headerLine: number): void {
  refuseFieldOptions(context.options, 'A file of word vectors');
  const tokens = tokenize(context, SYNTAX);
  const vector = (): Float64Array => {
    const values = tokens.numbers.subarray(tokens.width - dimensions, tokens.width);
    for (let i = 0; i < dimensions; i++) {
      if (!Number.isNaN(values[i])) continue;
      values[i] = numberInCell(tokens.text(tokens.width - dimensions + i), LOCALE, `position ${i} of its vector`);
    }
    return values;
  };
  while (tokens.next()) {
    if (tokens.line === headerLine) continue;
    // Some words hold spaces, as ". . ." does in GloVe's largest file. A number too many is not taken for one.
    const lastOfWord = tokens.width - dimensions - 1;
    if (lastOfWord === -1 && tokens.indent().length > 1) {
      context.sink.warn(`Line ${tokens.line} begins with white space, which is taken for its word.`);
      context.sink.add({ id: tokens.indent().slice(0, -1), vector }, tokens.line);
      continue;
    }
    if (lastOfWord < 0 || (lastOfWord > 0 && !Number.isNaN(tokens.numbers[lastOfWord]))) {
      throw invalidFile(
        `Line ${tokens.line} has ${tokens.width - 1} values after its word, but should have ${dimensions}.`,
      );
    }
    context.sink.add({ id: tokens.raw(0, lastOfWord), vector }, tokens.line);
  }
}
