import { isUtf8 } from 'node:buffer';
import { type FileMetaData, parquetMetadata, parquetSchema, type SchemaTree } from 'hyparquet';
import type { Kind } from '../fields/field.js';
import { chooseLayout } from '../fields/layout.js';
import { Records } from '../fields/records.js';
import { kindOf } from '../fields/values.js';
import type { Input } from '../input.js';
import type { SourceDescription } from '../options.js';
import { decoding } from '../parquet/library.js';
import { rowsOf } from '../parquet/rows.js';
import { invalidFile, type ReadContext } from '../reader.js';
import { isRecord, show } from '../validate.js';

const LARGEST_FOOTER = 2 ** 26;

/** A list column, or a column for each dimension. */
export function readParquet(context: ReadContext): SourceDescription {
  const { input, sink } = context;
  const metadata = readFooter(input);
  const schema = decoding('its schema', () => parquetSchema(metadata));
  const count = Number(metadata.num_rows);
  sink.expect(count);
  const records = new Records(context);
  const columns = schema.children;

  /** The same as JSON would have given, which is what metadata is stored as. */
  function toJson(value: unknown, column: number): unknown {
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    if (typeof value !== 'object' || value === null) return value;
    if (value instanceof Date) return value.toJSON();
    if (Array.isArray(value)) {
      return value.every((entry) => typeof entry === 'number') ? value : value.map((entry) => toJson(entry, column));
    }
    if (isRecord(value))
      return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, toJson(each, column)]));
    if (isUtf8(value as Uint8Array)) return new TextDecoder().decode(value as Uint8Array);
    sink.warn(`The binary values in the column ${show(columns[column].element.name)} are not stored.`);
    return null;
  }

  for (const group of metadata.row_groups) {
    for (const row of rowsOf(input, schema, group)) {
      const values = decoding(`item ${sink.count}`, () => row.map(toJson));
      if (sink.count === 0) {
        const fields = columns.map((column, position) => ({
          name: column.element.name,
          position,
          kind: columnKind(column, values[position]),
        }));
        const layout = chooseLayout(fields, 'table', context);
        if (layout.vector && !Array.isArray(layout.vector)) sink.vectorColumn = layout.vector.name;
        records.use(layout);
      }
      records.addRow(values);
    }
  }
  if (sink.count !== count) throw invalidFile(`The Parquet file is damaged: it has ${sink.count} of ${count} rows.`);
  return { format: 'parquet', ...records.describe() };
}

function readFooter(input: Input): FileMetaData {
  const tail = input.peek(Math.max(0, input.size - 8), 8);
  if (input.size < 12 || tail.toString('latin1', 4) !== 'PAR1') {
    throw invalidFile('The file does not end as a Parquet file does. It may be cut off.');
  }
  const length = tail.readUInt32LE(0) + 8;
  if (length > Math.min(input.size, LARGEST_FOOTER))
    throw invalidFile(`The Parquet footer claims ${length} bytes, too many.`);
  const footer = input.peek(input.size - length, length);
  return decoding('its footer', () => parquetMetadata(footer.buffer as ArrayBuffer, { geoparquet: false }));
}

/** By the schema where it tells, since the first row may be null or empty. */
function columnKind(column: SchemaTree, first: unknown): Kind {
  let leaf = column;
  let repeated = leaf.element.repetition_type === 'REPEATED';
  while (leaf.children.length === 1) {
    [leaf] = leaf.children;
    repeated ||= leaf.element.repetition_type === 'REPEATED';
  }
  const { type = '', logical_type: logical, converted_type: converted = '' } = leaf.element;
  const meaning = `${logical?.type} ${converted}`;
  const real = type === 'FLOAT' || type === 'DOUBLE' || /FLOAT16|DECIMAL/.test(meaning);
  const integer = /^INT(32|64)$/.test(type) && !/DATE|TIME/.test(meaning);
  if (!real && !integer) return kindOf(first) === 'vector' ? 'vector' : 'other';
  if (repeated) return 'vector';
  if (leaf !== column) return 'other';
  return real ? 'real' : 'integer';
}
