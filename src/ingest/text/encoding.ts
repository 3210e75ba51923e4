import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { DppError } from '../../errors.js';
import type { Copies } from '../copies.js';
import type { Input } from '../input.js';
import type { Progress } from '../progress.js';
import { invalidFile, type Specials } from '../reader.js';
import { refuseUnlessText } from '../signatures.js';
import { show } from '../validate.js';
import { guessCodePage } from './code-page.js';

const BLOCK_BYTES = 2 ** 20;

/** UTF-32's little-endian mark begins with UTF-16's, so it comes first. */
const MARKS = [
  ['\xef\xbb\xbf', 'utf-8'],
  ['\xff\xfe\0\0', 'utf-32le'],
  ['\0\0\xfe\xff', 'utf-32be'],
  ['\xff\xfe', 'utf-16le'],
  ['\xfe\xff', 'utf-16be'],
] as const;

export interface Text {
  /** Valid UTF-8, without a byte-order mark. */
  input: Input;
  encoding: string;
  warning?: string;
  holds?: Specials;
}

/** A byte-order mark decides, then `stated`, then the bytes. */
export async function toUtf8(
  file: Input,
  stated: string | undefined,
  copies: Copies,
  progress: Progress,
): Promise<Text> {
  if (stated !== undefined && !isCharacterSet(stated)) {
    throw new DppError('invalid_request', `The \`encoding\` ${show(stated)} is unknown. Try utf-8 or windows-1252.`);
  }
  const head = file.peek(0, 4096);
  const mark = MARKS.find(([bytes]) => head.toString('latin1', 0, bytes.length) === bytes);
  const input = file.slice(mark?.[0].length ?? 0);
  let encoding = mark?.[1] ?? stated?.toLowerCase().replace(/^utf[-_]?8(-sig)?$/, 'utf-8') ?? unmarkedUtf16(head);
  let warning: string | undefined;

  if (encoding === undefined || encoding === 'utf-8') {
    refuseUnlessText(head);
    const holds = { quote: false, backslash: false };
    const line = firstLineNotUtf8(input.reporting(progress.pass(0.05)), holds);
    if (line === undefined) return { input, encoding: 'utf-8', holds };
    if (encoding) throw invalidFile(`Line ${line} is not valid UTF-8, though the file is declared to be.`);
    ({ encoding, warning } = guessCodePage(input.reporting(progress.pass(0.05)), line));
  }
  if (/^utf-?(16|32)/.test(encoding) && input.size % 2 !== 0) throw invalidFile(`The ${encoding} file is cut off.`);
  return { input: await copies.make(transcode(input.reporting(progress.pass(0.3)), encoding)), encoding, warning };
}

function isCharacterSet(name: string): boolean {
  return /^utf-8-sig$/i.test(name) || (iconv.encodingExists(name) && !/base64|hex|^\W*_/i.test(name));
}

/** Digits and punctuation leave every other byte zero. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const zeros = [0, 0];
  for (let i = 0; i < head.length; i++) if (head[i] === 0) zeros[i % 2]++;
  if (Math.max(...zeros) <= head.length / 4 || Math.min(...zeros) > head.length / 50) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** Fills in `holds` on the way, which saves a pass. */
function firstLineNotUtf8(input: Input, holds: Specials): number | undefined {
  const storage = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, input.size));
  for (let position = 0; position < input.size; ) {
    const block = storage.subarray(0, Math.min(BLOCK_BYTES, input.size - position));
    input.read(block, position);
    const whole = position + block.length < input.size ? startOfLastCharacter(block) : block.length;
    if (!isUtf8(block.subarray(0, whole))) return lineAt(input, position + firstInvalidByte(block));
    holds.quote ||= block.includes(0x22);
    holds.backslash ||= block.includes(0x5c);
    position += whole;
  }
  return undefined;
}

function startOfLastCharacter(block: Buffer): number {
  let at = block.length - 1;
  while (at > block.length - 4 && (block[at] & 0xc0) === 0x80) at--;
  return at;
}

function firstInvalidByte(block: Buffer): number {
  const repaired = Buffer.from(block.toString());
  const at = block.findIndex((byte, i) => byte !== repaired[i]);
  return at < 0 ? block.length : at;
}

function lineAt(input: Input, position: number): number {
  let line = 1;
  for (let start = 0; start < position; start += BLOCK_BYTES) {
    line += countLines(input.peek(start, Math.min(BLOCK_BYTES, position - start)));
  }
  return line;
}

function countLines(bytes: Buffer): number {
  let lines = 0;
  for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) lines++;
  return lines;
}

function* transcode(input: Input, encoding: string): Generator<Buffer> {
  const decoder = iconv.getDecoder(encoding as Parameters<typeof iconv.getDecoder>[0]);
  let line = 1;
  const encode = (text: string): Buffer => {
    // In a legacy encoding, the replacement character can only stand for bytes that mean nothing there.
    const invalid = encoding.startsWith('utf') ? -1 : text.indexOf('\ufffd');
    const bytes = Buffer.from(invalid < 0 ? text : text.slice(0, invalid));
    line += countLines(bytes);
    if (invalid >= 0) throw invalidFile(`Line ${line} is not valid ${encoding}. Give the file's real \`encoding\`.`);
    return bytes;
  };
  for (const block of input.blocks()) yield encode(decoder.write(block));
  yield encode(decoder.end() ?? '');
}
