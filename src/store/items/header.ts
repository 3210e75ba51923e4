import { crc32 } from 'node:zlib';
import { DamagedFileError, NewerFormatError } from './errors.js';

/*
 * An items file is a header and then its sections, end to end in this order. All numbers are little-endian.
 *
 *   header           magic, u32 version, u32 count, u32 dimensions, per section {u64 length, u32 CRC-32},
 *                    zeros, and in the last four bytes the CRC-32 of all before them
 *   vectors          float32, row after row
 *   quality          float64 per item; empty when all are 1
 *   idText           UTF-8; this and the next two are empty when the ids are 0..n−1
 *   idOffsets        u32, n + 1 of them
 *   idSlots          u32, the hash table of id-hash.ts
 *   metadataText     a JSON object per item that has one; this and the next are empty when none has
 *   metadataOffsets  float64, n + 1 of them
 */
export const SECTIONS = [
  'vectors',
  'quality',
  'idText',
  'idOffsets',
  'idSlots',
  'metadataText',
  'metadataOffsets',
] as const;
export type SectionName = (typeof SECTIONS)[number];

export const FORMAT_VERSION = 1;
export const HEADER_BYTES = 128;

const MAGIC = Buffer.from('DPPITEMS');
const VERSION_AT = 8;
const COUNT_AT = 12;
const DIMENSIONS_AT = 16;
const SECTIONS_AT = 20;
const ENTRY_BYTES = 12;
const CHECKSUM_AT = HEADER_BYTES - 4;

export interface Section {
  length: number;
  checksum: number;
}

export interface Header<S = Section> {
  count: number;
  dimensions: number;
  sections: Record<SectionName, S>;
}

export type PlacedHeader = Header<Section & { position: number }>;

export function encodeHeader({ count, dimensions, sections }: Header): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES);
  MAGIC.copy(bytes);
  bytes.writeUInt32LE(FORMAT_VERSION, VERSION_AT);
  bytes.writeUInt32LE(count, COUNT_AT);
  bytes.writeUInt32LE(dimensions, DIMENSIONS_AT);
  SECTIONS.forEach((name, index) => {
    const at = SECTIONS_AT + index * ENTRY_BYTES;
    bytes.writeBigUInt64LE(BigInt(sections[name].length), at);
    bytes.writeUInt32LE(sections[name].checksum, at + 8);
  });
  bytes.writeUInt32LE(crc32(bytes.subarray(0, CHECKSUM_AT)), CHECKSUM_AT);
  return bytes;
}

/** Checks the first bytes of the file at `path`, whose length is `fileBytes`. */
export function decodeHeader(bytes: Buffer, fileBytes: number, path: string): PlacedHeader {
  if (bytes.length < HEADER_BYTES) throw new DamagedFileError(path, 'it is cut off inside its header');
  if (!bytes.subarray(0, MAGIC.length).equals(MAGIC)) throw new DamagedFileError(path, 'it is not an items file');
  // Every version keeps the magic, the version and this checksum in place, so that damage is told from novelty.
  if (crc32(bytes.subarray(0, CHECKSUM_AT)) !== bytes.readUInt32LE(CHECKSUM_AT)) {
    throw new DamagedFileError(path, 'its header fails its checksum');
  }
  const version = bytes.readUInt32LE(VERSION_AT);
  if (version > FORMAT_VERSION) throw new NewerFormatError(path, version, FORMAT_VERSION);

  const sections = {} as PlacedHeader['sections'];
  let position = HEADER_BYTES;
  SECTIONS.forEach((name, index) => {
    const at = SECTIONS_AT + index * ENTRY_BYTES;
    const length = Number(bytes.readBigUInt64LE(at));
    sections[name] = { position, length, checksum: bytes.readUInt32LE(at + 8) };
    position += length;
  });
  if (position !== fileBytes) {
    const fault = fileBytes < position ? 'is cut off' : 'has grown';
    throw new DamagedFileError(path, `it ${fault}: ${fileBytes} bytes instead of ${position}`);
  }
  return { count: bytes.readUInt32LE(COUNT_AT), dimensions: bytes.readUInt32LE(DIMENSIONS_AT), sections };
}
