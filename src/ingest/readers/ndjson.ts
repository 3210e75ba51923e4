import { Records } from '../fields/records.js';
import { JsonCursor } from '../json/cursor.js';
import { readItems } from '../json/exports.js';
import type { SourceDescription } from '../options.js';
import type { ReadContext } from '../reader.js';

/** One item or bare vector after another. An item may span lines, as `jq` prints it. */
export function readNdjson(context: ReadContext): SourceDescription {
  const cursor = new JsonCursor(context.input, context.limits);
  const records = new Records(context);
  const warn = (warning: string): void => context.sink.warn(warning);
  while (cursor.peek() !== '') {
    readItems(cursor, records, warn);
    // Lines copied out of an array keep their commas.
    cursor.accept(',');
  }
  return { format: 'ndjson', ...records.describe() };
}
