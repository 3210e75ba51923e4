import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { DamagedFileError, NewerFormatError } from '../items/errors.js';
import { type DatasetRecord, formatOf } from '../records.js';

const FORMAT_VERSION = 2;

export const RECORD_FILE = /^[0-9a-f]{64}\.json$/;

/** A hash is safe whatever the name holds, and on file systems that ignore case. UTF-16 keeps lone surrogates apart. */
export function recordFileName(name: string): string {
  return `${createHash('sha256').update(name, 'utf16le').digest('hex')}.json`;
}

export function encodeRecord(record: DatasetRecord): string {
  return `${JSON.stringify({ formatVersion: formatOf(record), crc32: crc32(JSON.stringify(record)), record })}\n`;
}

export function decodeRecord(text: string, path: string): DatasetRecord {
  let file: { formatVersion: number; crc32: number; record?: DatasetRecord } | null;
  try {
    file = JSON.parse(text);
  } catch {
    throw new DamagedFileError(path, 'it is not JSON');
  }
  if (file && file.formatVersion > FORMAT_VERSION) throw new NewerFormatError(path, file.formatVersion, FORMAT_VERSION);
  if (!file?.record || file.crc32 !== crc32(JSON.stringify(file.record))) {
    throw new DamagedFileError(path, 'its checksum does not match');
  }
  return file.record;
}
