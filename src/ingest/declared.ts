import { constants, gunzipSync, inflateRawSync } from 'node:zlib';
import { DppError } from '../errors.js';
import { tooLargeUnpacked } from './copies.js';
import { mentionsVector } from './fields/names.js';
import { peekable } from './input.js';
import { chooseMatrix } from './matrix/named.js';
import { readNpyHeader } from './matrix/npy-header.js';
import type { Shape } from './matrix/rows.js';
import { readSafetensorsHeader } from './matrix/safetensors-header.js';
import type { ReadOptions } from './options.js';
import { MOST_PLAUSIBLE_DIMENSIONS } from './readers/ann.js';
import { word2vecHeader } from './readers/word2vec-binary.js';
import { checkShape, type ShapeRules } from './shape.js';
import { compressionOf, signedFormat } from './signatures.js';

/** How much is inflated to find a header. Deflate expands at most a thousandfold, so this gives at most 1 MiB. */
const PACKED_BYTES = 1024;

/** Throws if the first bytes of an upload declare more than the limits allow. Any other fault is left to the reader. */
export function checkDeclared(head: Buffer, rules: ShapeRules, options: ReadOptions, fileBytes?: number): void {
  let shape: Declared | undefined;
  try {
    shape = declaredShape(head, options, fileBytes);
  } catch {
    // The header is faulty, or has not all arrived.
    return;
  }
  if (!shape) return;
  const { count, dimensions, valueBytes } = shape;
  if (count > rules.limits.items || dimensions > rules.limits.dimensions) checkShape(count, dimensions, rules);
  if (count * dimensions * valueBytes <= rules.limits.uploadBytes) return;
  if (compressionOf(peekable(head))) throw tooLargeUnpacked(rules.limits.uploadBytes);
  throw new DppError(
    'too_large',
    `The file declares ${count} × ${dimensions} values, more than fit in the limit of ${rules.limits.uploadBytes} bytes.`,
  );
}

interface Declared extends Shape {
  /** The fewest bytes that a value takes in the file. */
  valueBytes: number;
}

function declaredShape(head: Buffer, options: ReadOptions, fileBytes?: number): Declared | undefined {
  const input = peekable(head);
  const compression = compressionOf(input);
  if (compression === 'zstd') return undefined;
  if (compression) {
    const content =
      compression === 'gzip' ? gunzipSync(head.subarray(0, PACKED_BYTES), PARTIAL) : firstEntry(head, options);
    return content && !compressionOf(peekable(content)) ? declaredShape(content, options) : undefined;
  }
  const format = signedFormat(input) ?? options.format;
  if (format === 'npy') {
    const { shape, descr } = readNpyHeader(input);
    return shape.length === 2
      ? { count: shape[0], dimensions: shape[1], valueBytes: Number(descr.at(-1)) || 1 }
      : undefined;
  }
  if (format === 'safetensors') {
    const { shape, start, end } = chooseMatrix(readSafetensorsHeader(input), options.vectorField, '');
    return { count: shape[0], dimensions: shape[1], valueBytes: (end - start) / (shape[0] * shape[1]) || 1 };
  }
  // Two whole numbers are also the first row of a matrix, but then no word follows.
  const words = word2vecHeader(input);
  if (words && /^[^\d\s.+-]/.test(head.toString('latin1', words.length, words.length + 1)))
    return { ...words, valueBytes: 2 };
  return annShape(head, format, fileBytes);
}

const PARTIAL = { finishFlush: constants.Z_SYNC_FLUSH };

/** The start of a zip file's first entry, if that is surely the vectors. */
function firstEntry(head: Buffer, { vectorField }: ReadOptions): Buffer | undefined {
  const nameEnd = 30 + head.readUInt16LE(26);
  const name = head.toString('utf8', 30, nameEnd).replace(/\.npy$/, '');
  if (vectorField === undefined ? !mentionsVector(name) && !/^(x|arr_0)$/i.test(name) : name !== vectorField)
    return undefined;
  const data = head.subarray(nameEnd + head.readUInt16LE(28));
  return head.readUInt16LE(8) === 0 ? data : inflateRawSync(data.subarray(0, PACKED_BYTES), PARTIAL);
}

function annShape(head: Buffer, format: ReadOptions['format'], fileBytes = 0): Declared | undefined {
  const [first, second] = [head.readUInt32LE(0), head.readUInt32LE(4)];
  const plausible = (size: number): boolean => size > 0 && size <= MOST_PLAUSIBLE_DIMENSIONS;
  // Without the file's size, a first number too large to be the dimensions of .fvecs must be the count of .fbin.
  const isBin = plausible(second) && (fileBytes === 8 + 4 * first * second || first > 2 ** 16);
  if (format ? format.endsWith('bin') : isBin) return { count: first, dimensions: second, valueBytes: 1 };
  if (format ? !format.endsWith('vecs') : !plausible(first)) return undefined;
  const repeats = (bytes: number): boolean =>
    [1, 2].every((row) => head.readUInt32LE(row * (4 + first * bytes)) === first);
  const valueBytes = format ? (format === 'fvecs' ? 4 : 1) : [1, 4].find(repeats);
  return valueBytes
    ? { count: Math.floor(fileBytes / (4 + first * valueBytes)), dimensions: first, valueBytes }
    : undefined;
}
