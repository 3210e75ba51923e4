// Little-endian: "DPPSTATE", u32 format version, u32 header length, u32 header CRC-32, the JSON header,
// then each section, starting at a multiple of 64 bytes.
import { type FileHandle, open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { DamagedFileError, NewerFormatError } from '../items/errors.js';
import { fromTree, type Tree, toTree } from './tree.js';

const MAGIC = 'DPPSTATE';
const FORMAT_VERSION = 1;
const PREFIX_BYTES = 20;
const ALIGNMENT = 64;
/** Checksumming this much holds the event loop for about a millisecond. */
const CHUNK_BYTES = 2 ** 20;

interface Header {
  stateVersion: number;
  sections: { bytes: number; crc32: number }[];
  value: Tree;
}

const aligned = (position: number): number => Math.ceil(position / ALIGNMENT) * ALIGNMENT;

/** `stateVersion` says what the value means; the format version only says how it is laid out. */
export async function writeState(path: string, value: unknown, stateVersion: number): Promise<void> {
  const views: ArrayBufferView[] = [];
  const header: Header = { stateVersion, sections: [], value: toTree(value, views) };
  for (const view of views) {
    let sum = 0;
    for (const chunk of chunksOf(view.buffer, view.byteOffset, view.byteLength)) {
      sum = crc32(chunk, sum);
      await new Promise(setImmediate);
    }
    header.sections.push({ bytes: view.byteLength, crc32: sum });
  }
  const json = Buffer.from(JSON.stringify(header));
  const prefix = Buffer.alloc(PREFIX_BYTES, MAGIC);
  prefix.writeUInt32LE(FORMAT_VERSION, 8);
  prefix.writeUInt32LE(json.length, 12);
  prefix.writeUInt32LE(crc32(json), 16);

  const file = await open(path, 'wx');
  try {
    // On a handle, writeFile continues from the current position and finishes short writes.
    await file.writeFile(Buffer.concat([prefix, json]));
    let position = PREFIX_BYTES + json.length;
    for (const view of views) {
      await file.writeFile(Buffer.alloc(aligned(position) - position));
      for (const chunk of chunksOf(view.buffer, view.byteOffset, view.byteLength)) await file.writeFile(chunk);
      position = aligned(position) + view.byteLength;
    }
  } finally {
    await file.close();
  }
}

/** Typed arrays come back in shared memory. Resolves to undefined for a state of another `stateVersion`. */
export async function readState(path: string, stateVersion: number): Promise<unknown> {
  const file = await open(path, 'r');
  try {
    const { size } = await file.stat();
    const read = async (position: number, bytes: number, expected?: number): Promise<SharedArrayBuffer> => {
      if (position + bytes > size) throw new DamagedFileError(path, 'it is cut short');
      const buffer = new SharedArrayBuffer(bytes);
      const sum = await fill(file, buffer, position);
      if (expected !== undefined && sum !== expected) throw new DamagedFileError(path, 'a checksum does not match');
      return buffer;
    };
    const prefix = Buffer.from(await read(0, PREFIX_BYTES));
    if (prefix.toString('latin1', 0, 8) !== MAGIC) throw new DamagedFileError(path, 'it is not a state file');
    const format = prefix.readUInt32LE(8);
    if (format > FORMAT_VERSION) throw new NewerFormatError(path, format, FORMAT_VERSION);
    const json = Buffer.from(await read(PREFIX_BYTES, prefix.readUInt32LE(12), prefix.readUInt32LE(16)));
    if (json.length === 0) throw new DamagedFileError(path, 'it has no header');
    const header: Header = JSON.parse(json.toString());
    if (header.stateVersion !== stateVersion) return undefined;

    const sections: SharedArrayBuffer[] = [];
    let position = PREFIX_BYTES + json.length;
    for (const section of header.sections) {
      sections.push(await read(aligned(position), section.bytes, section.crc32));
      position = aligned(position) + section.bytes;
    }
    return fromTree(header.value, sections);
  } finally {
    await file.close();
  }
}

/** Resolves to the CRC-32 of what was read. A read of a regular file is short only at its end. */
async function fill(file: FileHandle, buffer: SharedArrayBuffer, position: number): Promise<number> {
  let sum = 0;
  for (const chunk of chunksOf(buffer, 0, buffer.byteLength)) {
    await file.read(chunk, 0, chunk.length, position + chunk.byteOffset);
    sum = crc32(chunk, sum);
  }
  return sum;
}

function* chunksOf(buffer: ArrayBufferLike, offset: number, bytes: number): Generator<Uint8Array> {
  for (let done = 0; done < bytes; done += CHUNK_BYTES) {
    yield new Uint8Array(buffer, offset + done, Math.min(CHUNK_BYTES, bytes - done));
  }
}
