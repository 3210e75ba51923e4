import { type Readable, Transform } from 'node:stream';
import { checkDeclared } from '../ingest/declared.js';
import type { ReadOptions } from '../ingest/options.js';
import type { ShapeRules } from '../ingest/shape.js';

const HEAD_BYTES = 2 ** 17;
/** However finely a client cuts the body, its head is checked at only so many of the pieces. */
const FIRST_CHECKS = 64;

/** The same file, which fails as soon as its header declares too much. `fileBytes` is its size, if that is known. */
export function guardHeader(file: Readable, rules: ShapeRules, options: ReadOptions, fileBytes?: number): Readable {
  const pieces: Buffer[] = [];
  let length = 0;
  const guarded = new Transform({
    transform(chunk: Buffer, _encoding, done): void {
      try {
        if (length < HEAD_BYTES) {
          length += chunk.length;
          if (pieces.push(chunk) <= FIRST_CHECKS || length >= HEAD_BYTES) {
            checkDeclared(Buffer.concat(pieces, Math.min(length, HEAD_BYTES)), rules, options, fileBytes);
          }
        }
        done(null, chunk);
      } catch (error) {
        done(error as Error);
      }
    },
  });
  // A fault may come before anything reads. A later reader still gets it.
  guarded.on('error', () => {});
  if (file.errored) guarded.destroy(file.errored);
  return file.on('error', (error) => guarded.destroy(error)).pipe(guarded);
}
