import { readSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { largeBuffer } from '../../linalg/large-buffer.js';
import { DamagedFileError } from './errors.js';
import { decodeHeader, HEADER_BYTES, type PlacedHeader, SECTIONS, type SectionName } from './header.js';
import type { TailSnapshot } from './tail-snapshot.js';

/** Small enough that checksumming one block does not hold up the event loop. */
const BLOCK_BYTES = 2 ** 21;

/** A section in memory, or its position in the file. */
export type Stored = SharedArrayBuffer | number;

/** A loaded items file, as plain data that threads share without copying. An absent section is an empty buffer. */
export interface SharedItems {
  count: number;
  dimensions: number;
  /** The size of what is in memory. */
  bytes: number;
  /** Whether everything is in memory. If not, reading needs a descriptor of the file. */
  resident: boolean;
  vectors: Stored;
  quality: SharedArrayBuffer;
  idText: SharedArrayBuffer;
  idOffsets: SharedArrayBuffer;
  idSlots: SharedArrayBuffer;
  metadataText: Stored;
  metadataOffsets: SharedArrayBuffer;
}

export interface LoadOptions {
  /** Otherwise the vectors and the metadata are left on disk. */
  resident: boolean;
  /** Read on this thread, and so at its priority, instead of on the process's shared ones. */
  blocking?: boolean;
}

/** Verifies every checksum. */
export function loadItems(path: string, { resident, blocking }: LoadOptions): Promise<SharedItems> {
  return withHeader(path, async (file, { count, dimensions, sections }) => {
    let bytes = 0;

    async function verify(name: SectionName, blockAt: (done: number, size: number) => Uint8Array): Promise<void> {
      const { position, length, checksum } = sections[name];
      let sum = 0;
      for (let done = 0; done < length; ) {
        const block = blockAt(done, Math.min(BLOCK_BYTES, length - done));
        const bytesRead = blocking
          ? readSync(file.fd, block, 0, block.length, position + done)
          : (await file.read(block, 0, block.length, position + done)).bytesRead;
        if (bytesRead === 0) throw new DamagedFileError(path, `it is cut off inside its ${name} section`);
        sum = crc32(block.subarray(0, bytesRead), sum);
        done += bytesRead;
      }
      if (sum !== checksum) throw new DamagedFileError(path, `its ${name} section fails its checksum`);
    }

    async function load(name: SectionName): Promise<SharedArrayBuffer> {
      const buffer = largeBuffer(sections[name].length);
      await verify(name, (done, size) => new Uint8Array(buffer, done, size));
      bytes += buffer.byteLength;
      return buffer;
    }

    async function leave(name: SectionName): Promise<number> {
      const block = new Uint8Array(Math.min(BLOCK_BYTES, sections[name].length));
      await verify(name, (_, size) => block.subarray(0, size));
      return sections[name].position;
    }

    const loadOrLeave = resident ? load : leave;
    const contents = {
      vectors: await loadOrLeave('vectors'),
      quality: await load('quality'),
      idText: await load('idText'),
      idOffsets: await load('idOffsets'),
      idSlots: await load('idSlots'),
      metadataText: await loadOrLeave('metadataText'),
      metadataOffsets: await load('metadataOffsets'),
    };
    return { count, dimensions, bytes, resident, ...contents };
  });
}

/** `bytes` is the memory that the file takes when loaded whole. */
export function readItemsHeader(path: string): Promise<Pick<SharedItems, 'count' | 'dimensions' | 'bytes'>> {
  return withHeader(path, async (_, { count, dimensions, sections }) => ({
    count,
    dimensions,
    bytes: SECTIONS.reduce((sum, name) => sum + sections[name].length, 0),
  }));
}

async function withHeader<T>(path: string, use: (file: FileHandle, header: PlacedHeader) => Promise<T>): Promise<T> {
  const file = await open(path, 'r');
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEADER_BYTES), 0, HEADER_BYTES, 0);
    return await use(file, decodeHeader(buffer.subarray(0, bytesRead), (await file.stat()).size, path));
  } finally {
    await file.close();
  }
}

/** A dataset's items as a task carries them. Descriptors belong to the process, so any thread can read by one. */
export interface ItemsRef {
  shared: SharedItems;
  fd?: number;
  tail?: TailSnapshot;
}
