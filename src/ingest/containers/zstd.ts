import { Decompress } from 'fzstd';
import xxhash from 'xxhash-wasm';
import { DppError } from '../../errors.js';
import type { Input } from '../input.js';
import { invalidFile } from '../reader.js';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
/** The most that the zstd tool accepts without being told to. */
const LARGEST_WINDOW = 2 ** 27;

const hashes = await xxhash();

const damaged = (fault: string): DppError => invalidFile(`The zstd file is damaged: ${fault}.`);

/**
 * The content of a zstd file (RFC 8878). fzstd decodes the blocks. The frames are walked here, since it checks neither
 * the window's size nor the checksum, and one block at a time bounds what a step can produce.
 */
export function* unzstd(input: Input): Generator<Buffer> {
  let position = 0;
  const take = (length: number): Buffer => {
    if (position + length > input.size) throw invalidFile('The zstd file is cut off.');
    position += length;
    return input.bytes(position - length, length);
  };

  while (position < input.size) {
    const magic = take(4);
    if (magic.readUInt32LE() >>> 4 === SKIPPABLE_MAGIC) {
      const length = take(4).readUInt32LE();
      position += length;
      take(0);
      continue;
    }
    if (magic.readUInt32LE() !== FRAME_MAGIC) throw damaged('a frame does not begin as it should');
    const { header, hasChecksum, contentSize } = readFrameHeader(take);
    const hash = hashes.create64();
    const output: Uint8Array[] = [];
    const decoder = new Decompress((block) => output.push(block));
    let before = [magic, ...header];
    let size = 0;
    let checksum: Buffer = Buffer.alloc(0);
    for (let last = false; !last; before = []) {
      const blockHeader = take(3);
      const bits = blockHeader.readUIntLE(0, 3);
      last = (bits & 1) === 1;
      const isRun = ((bits >> 1) & 3) === 1;
      const content = take(isRun ? 1 : bits >> 3);
      if (last && hasChecksum) checksum = take(4);
      const bytes = Buffer.concat([...before, blockHeader, content, checksum]);
      try {
        decoder.push(bytes, last);
      } catch (error) {
        throw damaged((error as Error).message);
      }
      for (const block of output.splice(0)) {
        if (hasChecksum) hash.update(block);
        size += block.length;
        yield Buffer.from(block.buffer, block.byteOffset, block.length);
      }
    }
    if (size !== (contentSize ?? size)) throw damaged(`a frame holds ${size} bytes and declares ${contentSize}`);
    if (hasChecksum && BigInt(checksum.readUInt32LE()) !== BigInt.asUintN(32, hash.digest())) {
      throw damaged('a frame fails its checksum');
    }
  }
}

function readFrameHeader(take: (length: number) => Buffer): {
  header: Buffer[];
  hasChecksum: boolean;
  contentSize?: number;
} {
  const descriptor = take(1);
  const [flags] = descriptor;
  const singleSegment = (flags >> 5) & 1;
  const window = take(1 - singleSegment);
  const dictionary = take([0, 1, 2, 4][flags & 3]);
  const size = take([singleSegment, 2, 4, 8][flags >> 6]);
  if (dictionary.some(Boolean)) throw invalidFile('The zstd file needs a dictionary. Compress it without one.');
  const stated = size.reduceRight((sum, byte) => sum * 256 + byte, 0) + (size.length === 2 ? 256 : 0);
  const windowBytes = singleSegment ? stated : 2 ** (10 + (window[0] >> 3)) * (1 + (window[0] & 7) / 8);
  if (windowBytes > LARGEST_WINDOW) {
    throw new DppError('too_large', 'The zstd file needs a window of more than 128 MiB. Compress it without --long.');
  }
  const contentSize = size.length > 0 ? stated : undefined;
  return { header: [descriptor, window, dictionary, size], hasChecksum: (flags & 4) !== 0, contentSize };
}
