import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { DamagedFileError, NewerFormatError } from '../items/errors.js';
import { Pace } from '../pace.js';
import type { Head } from '../records.js';
import type { Entry } from './entry.js';

/*
 * A journal file is a header and then one frame for each entry. All numbers are little-endian.
 *
 *   header   magic, u32 version, u32 CRC-32 of those two
 *   frame    u32 mark, f64 previous, f64 revision, u32 count, u32 length of the body, u32 CRC-32 of those five,
 *            and the body: for each chunk, u32 length, u32 CRC-32 and its bytes
 *
 * The mark is the CRC-32 of the file's name, which no client knows, so no item's bytes can pass for a frame.
 */
const MAGIC = 'DPPJOURN';
const FORMAT_VERSION = 1;
export const FILE_HEADER_BYTES = 16;
const FRAME_HEADER_BYTES = 32;

export interface Frame extends Head {
  previous: number;
  start: number;
  end: number;
}

function sealed(header: Buffer): Buffer {
  header.writeUInt32LE(crc32(header.subarray(0, -4)), header.length - 4);
  return header;
}

function isSealed(header: Buffer, length: number): boolean {
  return header.length === length && header.readUInt32LE(length - 4) === crc32(header.subarray(0, -4));
}

function markOf(path: string): Buffer {
  const mark = Buffer.alloc(4);
  mark.writeUInt32LE(crc32(basename(path)));
  return mark;
}

export function fileHeader(): Buffer {
  const header = Buffer.alloc(FILE_HEADER_BYTES, MAGIC);
  header.writeUInt32LE(FORMAT_VERSION, MAGIC.length);
  return sealed(header);
}

export function checkFileHeader(file: Buffer, path: string): void {
  const header = file.subarray(0, FILE_HEADER_BYTES);
  if (!isSealed(header, FILE_HEADER_BYTES) || header.toString('latin1', 0, MAGIC.length) !== MAGIC) {
    throw new DamagedFileError(path, 'it does not begin as a journal does');
  }
  const version = header.readUInt32LE(MAGIC.length);
  if (version > FORMAT_VERSION) throw new NewerFormatError(path, version, FORMAT_VERSION);
}

/** The pieces to write, end to end, to the file at `path`. */
export async function encodeFrame({ previous, revision, count, chunks }: Entry, path: string): Promise<Buffer[]> {
  const header = Buffer.alloc(FRAME_HEADER_BYTES, markOf(path));
  const pieces: Buffer[] = [header];
  const pace = new Pace();
  let length = 0;
  for (const chunk of chunks) {
    const prefix = Buffer.alloc(8);
    prefix.writeUInt32LE(chunk.length, 0);
    prefix.writeUInt32LE(crc32(chunk), 4);
    pieces.push(prefix, chunk);
    length += prefix.length + chunk.length;
    if (pace.due()) await pace.rest();
  }
  header.writeDoubleLE(previous, 4);
  header.writeDoubleLE(revision, 12);
  header.writeUInt32LE(count, 20);
  header.writeUInt32LE(length, 24);
  sealed(header);
  return pieces;
}

/** The frames whose headers are sound. It passes over bytes that are not, so a frame may not follow the last. */
export function* framesIn(file: Buffer, path: string): Generator<Frame> {
  const mark = markOf(path);
  for (let start = file.indexOf(mark, FILE_HEADER_BYTES); start >= 0; ) {
    const header = file.subarray(start, start + FRAME_HEADER_BYTES);
    let end = start + 1;
    if (isSealed(header, FRAME_HEADER_BYTES)) {
      end = start + FRAME_HEADER_BYTES + header.readUInt32LE(24);
      const [previous, revision] = [header.readDoubleLE(4), header.readDoubleLE(12)];
      yield { previous, revision, count: header.readUInt32LE(20), start, end };
    }
    start = end < file.length ? file.indexOf(mark, end) : -1;
  }
}

/** Undefined if the frame's body is cut off or fails a checksum. */
export async function chunksOf(file: Buffer, { start, end }: Frame, pace: Pace): Promise<Buffer[] | undefined> {
  if (end > file.length) return undefined;
  const chunks: Buffer[] = [];
  for (let at = start + FRAME_HEADER_BYTES; at < end; ) {
    const next = at + 8 > end ? Number.POSITIVE_INFINITY : at + 8 + file.readUInt32LE(at);
    const chunk = file.subarray(at + 8, next);
    // No chunk is empty, and zeros would pass for one.
    if (next > end || chunk.length === 0 || crc32(chunk) !== file.readUInt32LE(at + 4)) return undefined;
    chunks.push(chunk);
    at = next;
    if (pace.due()) await pace.rest();
  }
  return chunks;
}
