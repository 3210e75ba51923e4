// The formats of nearest-neighbour benchmarks. They have no signature, and are known by their sizes.
import type { Input } from '../input.js';
import { parseDtype } from '../matrix/dtype.js';
import { addNumbers, BLOCK_BYTES, readMatrix } from '../matrix/rows.js';
import type { Format, SourceDescription } from '../options.js';
import { ambiguousFile, invalidFile, type ReadContext, type Reader, refuseFieldOptions } from '../reader.js';

/** Larger numbers at the start of a file are not dimensions. */
export const MOST_PLAUSIBLE_DIMENSIONS = 65_000;

const UTF32_MARK = 0xfeff;

export function detectAnnFormat(input: Input): Format | undefined {
  if (input.size < 5) return undefined;
  const word = (position: number): number => (position + 4 <= input.size ? input.peek(position, 4).readUInt32LE() : -1);
  const plausible = (dimensions: number): boolean => dimensions > 0 && dimensions <= MOST_PLAUSIBLE_DIMENSIONS;
  const [first, second] = [word(0), word(4)];
  const repeatsEvery = (bytes: number): boolean =>
    plausible(first) && input.size >= bytes && [1, 2, 3, 4].every((row) => [first, -1].includes(word(row * bytes)));

  if (plausible(second) && input.size === 8 + 4 * first * second)
    return floatsOrRefuse(input, 8, first * second, 'fbin');
  if (first === UTF32_MARK) return undefined;
  if (repeatsEvery(4 + first) && (input.size === 4 + first || word(4 + first) === first)) return 'bvecs';
  if (repeatsEvery(4 + 4 * first) && !(plausible(second) && input.size === 8 + first * second)) {
    return floatsOrRefuse(input, 4, first, 'fvecs');
  }
  if (!plausible(second) || first === 0)
    return plausible(first) && input.size < 4 + 4 * first && first > 3 ? 'fvecs' : undefined;
  if (input.size !== 8 + first * second) return 'fbin';
  throw ambiguousFile('The file has one byte for each value, signed or not. Give `format` as u8bin or i8bin.');
}

/** .ivecs and .ibin have the same layouts, and their integers would pass for tiny floats. */
function floatsOrRefuse(input: Input, start: number, length: number, format: Format): Format {
  const bytes = input.peek(start, 4 * Math.min(length, 1024));
  const words = new Uint32Array(bytes.buffer, 0, bytes.length >> 2);
  if (words.every((word) => word === 0) || words.some((word) => word >= 2 ** 28)) return format;
  throw invalidFile(
    'The file holds 32-bit integers, as the lists of neighbours in .ivecs and .ibin do. Send the vectors.',
  );
}

/** .fbin, .u8bin and .i8bin: the count and the dimensions, and then the matrix. */
export function binReader(format: Format, descr: string): Reader {
  return ({ input, sink, options }) => {
    refuseFieldOptions(options, `A .${format} file`);
    if (input.size < 8) throw invalidFile(`The .${format} file is cut off inside its header.`);
    const [count, dimensions] = new Uint32Array(input.peek(0, 8).buffer);
    readMatrix(input.slice(8), { count, dimensions, dtype: parseDtype(descr) }, sink, `.${format} file`);
    return { format };
  };
}

/** .fvecs and .bvecs: each vector follows its own length. */
export function readVecs({ input, sink, options }: ReadContext, format: 'fvecs' | 'bvecs'): SourceDescription {
  refuseFieldOptions(options, `A .${format} file`);
  if (input.size < 4) throw invalidFile(`The .${format} file is cut off inside its first vector.`);
  const dimensions = input.peek(0, 4).readUInt32LE();
  const dtype = parseDtype(format === 'fvecs' ? '<f4' : '|u1');
  const rowBytes = dimensions * dtype.bytes;
  const count = Math.floor(input.size / (4 + rowBytes));
  sink.expect(count, dimensions);

  const blockRows = Math.min(count, Math.ceil(BLOCK_BYTES / (4 * dimensions)));
  const storage = Buffer.allocUnsafeSlow(blockRows * (4 + rowBytes));
  const view = new DataView(storage.buffer);
  const floats = new Float32Array(blockRows * dimensions);
  for (let first = 0; first < count; first += blockRows) {
    const rows = Math.min(blockRows, count - first);
    input.read(storage.subarray(0, rows * (4 + rowBytes)), first * (4 + rowBytes));
    for (let row = 0, at = 0; row < rows; row++, at += 4 + rowBytes) {
      const length = view.getUint32(at, true);
      if (length !== dimensions) {
        throw invalidFile(`Item ${first + row} has ${length} dimensions, but the items before it have ${dimensions}.`);
      }
      storage.copyWithin(row * rowBytes, at + 4, at + 4 + rowBytes);
    }
    addNumbers(dtype.decode(storage.subarray(0, rows * rowBytes)), floats, sink);
  }
  if (input.size % (4 + rowBytes) !== 0) throw invalidFile(`The .${format} file is cut off inside item ${count}.`);
  return { format };
}
