import { isUtf8 } from 'node:buffer';
import type { Peekable } from '../input.js';
import type { Shape } from '../matrix/rows.js';
import type { SourceDescription } from '../options.js';
import { invalidFile, largestRecord, type ReadContext, refuseFieldOptions } from '../reader.js';
import { TextWindow } from '../window.js';

const LINE_FEED = 0x0a;
const SPACE = 0x20;

/** The first line of a word2vec file, text or binary. */
export function word2vecHeader(input: Peekable): (Shape & { length: number }) | undefined {
  const line = /^(\d+) (\d+) ?\r?\n/.exec(input.peek(0, 64).toString('latin1'));
  return line ? { count: Number(line[1]), dimensions: Number(line[2]), length: line[0].length } : undefined;
}

/** Whether what follows the first word is not numbers in text. */
export function isBinaryWord2vec(input: Peekable): boolean {
  const header = word2vecHeader(input);
  if (!header) return false;
  const entry = input.peek(header.length, 1024);
  const start = entry.indexOf(SPACE) + 1;
  const values = entry.subarray(start, start + 4 * header.dimensions);
  if (start === 0 || /^[-+.\deE \t]{3,}(\r?\n|$)/.test(values.toString('latin1'))) return false;
  return values.some((byte) => byte < 9 || (byte > 13 && byte < SPACE)) || !isUtf8(values);
}

/** A line with the count and the dimensions. Then each word, a space, its float32 values, and perhaps a line feed. */
export function readBinaryWord2vec({ input, sink, options, limits }: ReadContext): SourceDescription {
  refuseFieldOptions(options, 'A file of word vectors');
  const header = word2vecHeader(input);
  if (!header) throw invalidFile('Line 1 of a word2vec file must be its count and its dimensions.');
  const { count, dimensions } = header;
  sink.expect(count, dimensions);
  const window = new TextWindow(input, largestRecord(limits), header.length);
  const values = new Float32Array(dimensions);
  const valueBytes = new Uint8Array(values.buffer);
  const vector = (): Float32Array => values;

  for (let item = 0; item < count; ) {
    const { bytes } = window;
    const start = window.at + Number(bytes[window.at] === LINE_FEED);
    // The word may itself be a space.
    let space = start + 1;
    while (space < bytes.length && bytes[space] !== SPACE) space++;
    const end = space + 1 + valueBytes.length;
    if (end > bytes.length) {
      if (window.extend()) continue;
      throw invalidFile(`The binary word2vec file announces ${count} words, but has ${item}. It is cut off.`);
    }
    const id = bytes.toString('utf8', start, space);
    if (id.includes('\ufffd')) sink.warn('Some words are not valid UTF-8. U+FFFD stands for their faulty characters.');
    bytes.copy(valueBytes, 0, space + 1, end);
    sink.add({ id, vector });
    window.at = end;
    item++;
  }
  if (input.size - window.offset > 1) {
    throw invalidFile(`The binary word2vec file has ${input.size - window.offset} bytes after its ${count} words.`);
  }
  return { format: 'word2vec-binary' };
}
