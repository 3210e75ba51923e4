import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Input } from './input.js';
import { invalidFile } from './reader.js';

export function isGzip(input: Input): boolean {
  return input.peek(0, 2).toString('latin1') === '\x1f\x8b';
}

export async function* gunzip(input: Input): AsyncGenerator<Buffer> {
  const source = Readable.from(input.blocks(), { objectMode: false });
  try {
    // A failure of either stream surfaces in the iteration.
    yield* pipeline(source, createGunzip({ chunkSize: 2 ** 18 }), () => {});
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw invalidFile('The gzip file is cut off.');
    throw code?.startsWith?.('Z_') ? invalidFile(`The gzip file is damaged: ${message}.`) : error;
  } finally {
    source.destroy();
  }
}
