import { pipeline, Readable } from 'node:stream';
import { createGunzip, createInflateRaw } from 'node:zlib';
import type { Input } from '../input.js';
import { invalidFile } from '../reader.js';

/** The content of a gzip file, or of a deflated entry of a zip file. */
export async function* inflate(input: Input, container: 'gzip' | 'zip'): AsyncGenerator<Buffer> {
  const source = Readable.from(input.blocks(), { objectMode: false });
  const create = container === 'gzip' ? createGunzip : createInflateRaw;
  try {
    // A failure of either stream surfaces in the iteration.
    yield* pipeline(source, create({ chunkSize: 2 ** 18 }), () => {});
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw invalidFile(`The ${container} file is cut off.`);
    throw code?.startsWith?.('Z_') ? invalidFile(`The ${container} file is damaged: ${message}.`) : error;
  } finally {
    source.destroy();
  }
}
