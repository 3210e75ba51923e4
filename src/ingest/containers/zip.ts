import { crc32 } from 'node:zlib';
import { type Entry, fromRandomAccessReaderPromise, getFileNameLowLevel, RandomAccessReader } from 'yauzl';
import { DppError } from '../../errors.js';
import { type Copies, tooLargeUnpacked } from '../copies.js';
import type { Input } from '../input.js';
import { invalidFile } from '../reader.js';
import { show } from '../validate.js';
import { inflate } from './deflate.js';

const MOST_ENTRIES = 20_000;
const STORED = 0;
const DEFLATED = 8;

export interface ZipEntry {
  /** Only ever a label: nothing is written under it. */
  name: string;
  size: number;
  /** Its content, which is checked against its size and checksum by the time it ends. A block lasts until the next. */
  blocks(): AsyncGenerator<Buffer>;
  /** Its content, checked, in place if it is not compressed. */
  open(copies: Copies): Promise<Input>;
}

class InputReader extends RandomAccessReader {
  constructor(private readonly input: Input) {
    super();
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, read?: number) => void,
  ): void {
    let read = 0;
    try {
      read = this.input.peek(Math.min(position, this.input.size), length).copy(buffer, offset);
    } catch (error) {
      this.failure = error;
    }
    queueMicrotask(() => done(null, read));
  }

  /** A failure of the disk or a cancellation, which is no fault of the file. */
  failure: unknown;
}

/** The files of a zip archive, whose declared sizes together are within `largest`. */
export async function listZip(input: Input, largest: number): Promise<ZipEntry[]> {
  const reader = new InputReader(input);
  const entries: ZipEntry[] = [];
  try {
    const zip = await fromRandomAccessReaderPromise(reader, input.size, { autoClose: false, decodeStrings: false });
    if (zip.entryCount > MOST_ENTRIES) {
      throw new DppError('too_large', `The zip file has ${zip.entryCount} entries, and the limit is ${MOST_ENTRIES}.`);
    }
    for await (const entry of zip.eachEntry()) {
      const name = getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
      if (name.endsWith('/')) continue;
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      entries.push(toEntry(name, entry, input.slice(fileDataStart, fileDataStart + entry.compressedSize)));
    }
  } catch (error) {
    if (reader.failure || error instanceof DppError) throw reader.failure ?? error;
    throw invalidFile(`The zip file is cut off or damaged: ${(error as Error).message}`);
  }
  if (entries.reduce((sum, { size }) => sum + size, 0) > largest) throw tooLargeUnpacked(largest);
  return entries;
}

function toEntry(name: string, entry: Entry, stored: Input): ZipEntry {
  const { compressionMethod: method, uncompressedSize: size } = entry;

  async function* blocks(): AsyncGenerator<Buffer> {
    if (entry.isEncrypted())
      throw invalidFile(`${show(name)} in the zip file is encrypted. Zip it without a password.`);
    if (method !== STORED && method !== DEFLATED) {
      throw invalidFile(`${show(name)} in the zip file is compressed by method ${method}. Zip it with Deflate.`);
    }
    let checksum = 0;
    let length = 0;
    for await (const block of method === STORED ? stored.preview().passingBlocks() : inflate(stored.preview(), 'zip')) {
      length += block.length;
      if (length > size) break;
      checksum = crc32(block, checksum);
      yield block;
    }
    if (length !== size || checksum !== entry.crc32) {
      throw invalidFile(`The zip file is damaged: ${show(name)} does not match its size and checksum.`);
    }
  }

  async function open(copies: Copies): Promise<Input> {
    if (method !== STORED) return copies.make(blocks());
    for await (const _ of blocks());
    return stored;
  }

  return { name, size, blocks, open };
}
