import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Export } from '../service.js';
import type { Library } from '../serving/library.js';
import type { Revision } from '../serving/loaded.js';
import type { Pool } from '../workers/pool.js';

/** The revision is held until its stream ends or is destroyed. */
export function exportItems(library: Library, pool: Pool, name: string): Promise<Export> {
  return new Promise((resolve, reject) => {
    library
      .use(name, (dataset) => {
        const now = dataset.now();
        const lines = new PassThrough();
        resolve({ version: now.version, revision: now.revision, lines });
        return pipeline(linesOf(now, pool), lines);
      })
      // Once the stream is given out, it carries its own failure.
      .catch(reject);
  });
}

/** A worker writes the text, a piece at a time and no faster than it is read. */
async function* linesOf({ items, ref }: Revision, pool: Pool): AsyncGenerator<Uint8Array> {
  for (let from = 0; from < items.vectors.count; ) {
    const { bytes, next } = await pool.run('exportLines', { ref, from });
    if (bytes.length > 0) yield bytes;
    from = next;
  }
}
