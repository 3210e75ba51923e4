import { JsonItems, openJson } from '../json/items.js';
import type { SourceDescription } from '../options.js';
import type { ReadContext } from '../reader.js';

/** One item or bare vector after another. An item may span lines, as `jq` prints it. */
export function readNdjson(context: ReadContext): SourceDescription {
  const cursor = openJson(context);
  const items = new JsonItems(context);
  while (cursor.peek() !== '') items.read(cursor);
  return items.describe('ndjson');
}
