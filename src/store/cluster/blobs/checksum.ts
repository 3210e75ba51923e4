import { createReadStream } from 'node:fs';
import { crc32 } from 'node:zlib';

export interface Checksum {
  bytes: number;
  crc32: number;
}

/** Checksumming this much holds the event loop for about a millisecond. */
export const CHUNK_BYTES = 2 ** 20;

export async function checksumOf(path: string, signal?: AbortSignal): Promise<Checksum> {
  const sum = { bytes: 0, crc32: 0 };
  for await (const chunk of createReadStream(path, { highWaterMark: CHUNK_BYTES })) {
    signal?.throwIfAborted();
    sum.bytes += chunk.length;
    sum.crc32 = crc32(chunk, sum.crc32);
  }
  return sum;
}

/** False too if the file cannot be read. */
export async function matches(path: string, expected: Checksum): Promise<boolean> {
  const actual = await checksumOf(path).catch(() => undefined);
  return actual?.bytes === expected.bytes && actual.crc32 === expected.crc32;
}
