import { type FileMetaData, parquetMetadata, parquetSchema, type SchemaTree } from 'hyparquet';
import type { ColumnarTable } from '../fields/columnar.js';
import type { Kind } from '../fields/field.js';
import type { Input } from '../input.js';
import { invalidFile, type ReadContext } from '../reader.js';
import { decoding } from './library.js';
import { rowsOf } from './rows.js';

const LARGEST_FOOTER = 2 ** 26;

export function openParquet({ input }: ReadContext): ColumnarTable & { count: number } {
  const metadata = readFooter(input);
  const schema = decoding('its schema', () => parquetSchema(metadata));
  const count = Number(metadata.num_rows);
  function* rows(): Generator<unknown[]> {
    let found = 0;
    for (const group of metadata.row_groups) {
      yield* rowsOf(input, schema, group);
      found += Number(group.num_rows);
    }
    if (found !== count) throw invalidFile(`The Parquet file is damaged: it has ${found} of ${count} rows.`);
  }
  const columns = schema.children.map((column) => ({ name: column.element.name, kind: columnKind(column) }));
  const pandasJson = metadata.key_value_metadata?.find(({ key }) => key === 'pandas')?.value;
  return { columns, count, pandasJson, rows: rows() };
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

function columnKind(column: SchemaTree): Kind | undefined {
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
  if (!real && !integer) return undefined;
  if (repeated) return 'vector';
  if (leaf !== column) return 'other';
  return real ? 'real' : 'integer';
}
