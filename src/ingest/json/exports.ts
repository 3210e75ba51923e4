// The wrappings that APIs and databases put around an item.
import type { Records } from '../fields/records.js';
import { isRecord } from '../validate.js';
import type { JsonCursor } from './cursor.js';

type Fields = Record<string, unknown>;

/** Reads the value at the cursor, which holds one item or, in OpenAI's batch output, several. */
export function readItems(cursor: JsonCursor, records: Records, warn: (warning: string) => void): void {
  const line = cursor.nextLine();
  const value = cursor.value();
  if (!isRecord(value)) records.add(value, line);
  else if (value.custom_id === undefined || !isRecord(value.response) || !isRecord(value.response.body)) {
    records.add(unwrap(value), line);
  } else {
    const { data } = value.response.body;
    const inputs: (Fields | null)[] = Array.isArray(data) && data.length > 0 ? data : [null];
    if (inputs.length > 1) warn('A request had several inputs, whose ids are its `custom_id`, ":" and their `index`.');
    inputs.forEach((input, position) => {
      const id = inputs.length > 1 ? `${value.custom_id}:${input?.index ?? position}` : value.custom_id;
      records.add({ custom_id: id, embedding: input?.embedding }, line);
    });
  }
}

function unwrap(record: Fields): unknown {
  if (record.object === 'embedding') {
    const { object: _, ...item } = record;
    return item;
  }
  if (record._id === undefined) return record;
  if (!isRecord(record._source)) return fromExtendedJson(record);
  // The rest of an Elasticsearch hit describes the search.
  const { _index, _type, _score, sort, ...hit } = record;
  return hit;
}

/** MongoDB writes typed values as `{"$oid": "…"}` or `{"$numberDouble": "0.5"}`. */
function fromExtendedJson(value: unknown): unknown {
  if (Array.isArray(value))
    return value.some((entry) => typeof entry === 'object') ? value.map(fromExtendedJson) : value;
  if (!isRecord(value)) return value;
  const entries = Object.entries(value);
  const [type, inner] = entries.length === 1 ? entries[0] : [''];
  if (type === '$oid' || type === '$uuid') return inner;
  if (type === '$numberDouble' || type === '$numberInt') return Number(inner);
  if (type === '$numberLong') return Number.isSafeInteger(Number(inner)) ? Number(inner) : inner;
  return Object.fromEntries(entries.map(([name, member]) => [name, fromExtendedJson(member)]));
}
