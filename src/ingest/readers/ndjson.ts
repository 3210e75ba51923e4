import { Records } from '../fields/records.js';
import { JsonCursor } from '../json/cursor.js';
import { unwrapOpenAi } from '../json/openai.js';
import type { SourceDescription } from '../options.js';
import type { ReadContext } from '../reader.js';

/** One item or bare vector after another. An item may span lines, as `jq` prints it. */
export function readNdjson(context: ReadContext): SourceDescription {
  const cursor = new JsonCursor(context.input, context.limits);
  const records = new Records(context);
  while (cursor.peek() !== '') {
    const { line } = cursor;
    records.add(unwrapOpenAi(cursor.value()), line);
  }
  return { format: 'ndjson', ...records.describe() };
}
