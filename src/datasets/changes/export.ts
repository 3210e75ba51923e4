import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ItemTable } from '../../store/items/table.js';
import { Pace } from '../../store/pace.js';
import type { Export } from '../service.js';
import type { Library } from '../serving/library.js';
import { storedItem } from '../stored-items.js';

/** The revision is held until its stream ends or is destroyed. */
export function exportItems(library: Library, name: string): Promise<Export> {
  return new Promise((resolve, reject) => {
    library
      .use(name, (dataset) => {
        const { version, revision, items } = dataset.now();
        const lines = new PassThrough();
        resolve({ version, revision, lines });
        return pipeline(linesOf(items), lines);
      })
      // Once the stream is given out, it carries its own failure.
      .catch(reject);
  });
}

async function* linesOf(items: ItemTable): AsyncGenerator<string> {
  const pace = new Pace();
  let text = '';
  for (let row = 0; row < items.vectors.count; row++) {
    if (!items.changes?.isRemoved(row)) text += `${JSON.stringify(storedItem(items, row))}\n`;
    if (!pace.due()) continue;
    if (text) yield text;
    text = '';
    await pace.rest();
  }
  if (text) yield text;
}
