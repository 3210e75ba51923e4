import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { Decompress } from 'fzstd';
import type { Compressors } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { DppError } from '../../errors.js';
import { invalidFile } from '../reader.js';

/** Each stops at the size that the page declares, which has been checked. */
export const COMPRESSORS: Compressors = {
  ...compressors,
  GZIP: (input, length) => owned(gunzipSync(input, { maxOutputLength: length || 1 })),
  BROTLI: (input, length) => owned(brotliDecompressSync(input, { maxOutputLength: length || 1 })),
  ZSTD(input, length) {
    const output = new Uint8Array(length);
    let filled = 0;
    new Decompress((block) => {
      output.set(block, filled);
      filled += block.length;
    }).push(input, true);
    return output.subarray(0, filled);
  },
};

/** The decoder reads past a view's end if its buffer goes on, as Node's pooled buffers do. */
function owned(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes);
}

/** Runs a step of hyparquet, whose every failure is a fault of the file. */
export function decoding<T>(part: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (error instanceof DppError) throw error;
    throw invalidFile(`The Parquet file is damaged or unsupported in ${part}: ${(error as Error).message}.`);
  }
}
