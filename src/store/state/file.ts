// Little-endian: "DPPSTATE", u32 format version, u32 header length, u32 header CRC-32, the JSON header,
// then each section, starting at a multiple of 64 bytes.
import { type FileHandle, open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { largeBuffer } from '../../linalg/large-buffer.js';
import { DamagedFileError, NewerFormatError } from '../items/errors.js';
import { chunksOf, chunksOfSection, sizeOfSection } from './chunks.js';
import { bulkSections, fromTree, type Placed, type Section, type Tree, toTree } from './tree.js';

const MAGIC = 'DPPSTATE';
const FORMAT_VERSION = 1;
const PREFIX_BYTES = 20;
const ALIGNMENT = 64;

interface Header {
  stateVersion: number;
  sections: { bytes: number; crc32: number }[];
  value: Tree;
}

const aligned = (position: number): number => Math.ceil(position / ALIGNMENT) * ALIGNMENT;

/** `stateVersion` says what the value means; the format version only says how it is laid out. */
export async function writeState(path: string, value: unknown, stateVersion: number): Promise<void> {
  const views: Section[] = [];
  const header: Header = { stateVersion, sections: [], value: toTree(value, views) };
  for (const view of views) {
    let sum = 0;
    for (const chunk of chunksOfSection(view)) {
      sum = crc32(chunk, sum);
      await new Promise(setImmediate);
    }
    header.sections.push({ bytes: sizeOfSection(view), crc32: sum });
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
      for (const chunk of chunksOfSection(view)) await file.writeFile(chunk);
      position = aligned(position) + sizeOfSection(view);
    }
  } finally {
    await file.close();
  }
}

/** Typed arrays come back in shared memory. Resolves to undefined for a state of another `stateVersion`. */
export async function readState(path: string, stateVersion: number): Promise<unknown> {
  return (await openState(path, stateVersion, Number.POSITIVE_INFINITY))?.value;
}

export interface OpenState {
  value: unknown;
  /** Given where the bulk arrays were left on disk. The caller closes it once nothing reads them. */
  file?: FileHandle;
}

/** As `readState`, but a state of more than `room` bytes leaves its bulk arrays on disk. Every checksum is verified. */
export async function openState(path: string, stateVersion: number, room: number): Promise<OpenState | undefined> {
  const file = await open(path, 'r');
  let state: OpenState | undefined;
  try {
    state = await load(file, path, stateVersion, room);
    return state;
  } finally {
    if (!state?.file) await file.close();
  }
}

async function load(
  file: FileHandle,
  path: string,
  stateVersion: number,
  room: number,
): Promise<OpenState | undefined> {
  const { size } = await file.stat();
  const requireBytes = (end: number): void => {
    if (end > size) throw new DamagedFileError(path, 'it is cut short');
  };
  const verify = (sum: number, expected = sum): void => {
    if (sum !== expected) throw new DamagedFileError(path, 'a checksum does not match');
  };
  const read = async (position: number, bytes: number, expected?: number): Promise<SharedArrayBuffer> => {
    requireBytes(position + bytes);
    const buffer = largeBuffer(bytes);
    verify(await fill(file, chunksOf(bytes, buffer), position), expected);
    return buffer;
  };
  const leave = async (position: number, bytes: number, expected: number): Promise<Placed> => {
    requireBytes(position + bytes);
    verify(await fill(file, chunksOf(bytes), position), expected);
    return { fd: file.fd, position, bytes };
  };
  const prefix = Buffer.from(await read(0, PREFIX_BYTES));
  if (prefix.toString('latin1', 0, 8) !== MAGIC) throw new DamagedFileError(path, 'it is not a state file');
  const format = prefix.readUInt32LE(8);
  if (format > FORMAT_VERSION) throw new NewerFormatError(path, format, FORMAT_VERSION);
  const json = Buffer.from(await read(PREFIX_BYTES, prefix.readUInt32LE(12), prefix.readUInt32LE(16)));
  if (json.length === 0) throw new DamagedFileError(path, 'it has no header');
  const header: Header = JSON.parse(json.toString());
  if (header.stateVersion !== stateVersion) return undefined;

  const left = new Set(size > room ? bulkSections(header.value) : []);
  const sections: Placed[] = [];
  let position = PREFIX_BYTES + json.length;
  for (const section of header.sections) {
    sections.push(await (left.has(sections.length) ? leave : read)(aligned(position), section.bytes, section.crc32));
    position = aligned(position) + section.bytes;
  }
  return { value: fromTree(header.value, sections), file: left.size > 0 ? file : undefined };
}

/** Resolves to the CRC-32 of what was read. A read of a regular file is short only at its end. */
async function fill(file: FileHandle, chunks: Iterable<Uint8Array>, start: number): Promise<number> {
  let sum = 0;
  let position = start;
  for (const chunk of chunks) {
    await file.read(chunk, 0, chunk.length, position);
    sum = crc32(chunk, sum);
    position += chunk.length;
  }
  return sum;
}
