import { assembleNested } from 'hyparquet/src/assemble.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { getTreePath } from 'hyparquet/src/schema.js';
import type { RowGroup, SchemaElement, SchemaTree } from 'hyparquet/src/types.js';
import { fromDecimal } from '../fields/columnar.js';
import type { Input } from '../input.js';
import { invalidFile } from '../reader.js';
import { show } from '../validate.js';
import { decoding } from './library.js';
import { PageReader } from './pages.js';

const MOST_ROWS_AT_ONCE = 1024;

const PARSERS = {
  ...DEFAULT_PARSERS,
  dateFromDays: (days: number) => DEFAULT_PARSERS.dateFromDays(days).toJSON()?.split('T')[0],
};

/** The rows of a group, each with a value for every top-level column of the schema. */
export function* rowsOf(input: Input, schema: SchemaTree, group: RowGroup): Generator<unknown[]> {
  const columns = schema.children.map((column) => ({ column, leaves: openLeaves(input, schema, column, group) }));
  const readers = columns.flatMap(({ leaves }) => leaves.map(({ reader }) => reader));
  for (let left = Number(group.num_rows); left > 0; ) {
    const count = readers.reduce(
      (least, reader) => Math.min(least, reader.available()),
      Math.min(left, MOST_ROWS_AT_ONCE),
    );
    const batch = columns.map(({ column, leaves }) =>
      decoding(`the column ${show(column.element.name)}`, () => {
        const values = new Map(
          leaves.map(({ path, reader, convert }) => [path, convert(reader.take(count)) as unknown[]]),
        );
        assembleNested(values, column, PARSERS);
        return values.get(column.element.name) ?? [];
      }),
    );
    for (let row = 0; row < count; row++) yield batch.map((values) => values[row]);
    left -= count;
  }
}

function openLeaves(
  input: Input,
  schema: SchemaTree,
  column: SchemaTree,
  group: RowGroup,
): { path: string; reader: PageReader; convert: (values: unknown) => unknown }[] {
  const { name } = column.element;
  const leaves = decoding(`the column ${show(name)}`, () =>
    group.columns.flatMap(({ meta_data: chunk }) => {
      if (chunk?.path_in_schema[0] !== name) return [];
      const { path_in_schema: pathInSchema, type, codec } = chunk;
      const schemaPath = getTreePath(schema, pathInSchema);
      const leaf = schemaPath[schemaPath.length - 1].element;
      const scale = decimalScale(leaf);
      // hyparquet would round a decimal to a double.
      const element = scale === undefined ? leaf : { ...leaf, converted_type: undefined, logical_type: undefined };
      const convert = (values: unknown): unknown => (scale === undefined ? values : toDecimals(values, scale));
      const decoder = { pathInSchema, type, codec, schemaPath, element, parsers: PARSERS, utf8: false };
      return [{ path: pathInSchema.join('.'), reader: new PageReader(input, chunk, decoder), convert }];
    }),
  );
  if (leaves.length === 0)
    throw invalidFile(`The Parquet file is damaged: a row group lacks the column ${show(name)}.`);
  return leaves;
}

function decimalScale({ converted_type: converted, logical_type: logical, scale }: SchemaElement): number | undefined {
  return logical?.type === 'DECIMAL' ? logical.scale : converted === 'DECIMAL' ? (scale ?? 0) : undefined;
}

/** A decimal is stored as an integer, or as the bytes of one in big-endian two's complement. */
function toDecimals(value: unknown, scale: number): unknown {
  if (value === null || value === undefined) return value;
  if (Array.isArray(value)) return value.map((entry) => toDecimals(entry, scale));
  if (!(value instanceof Uint8Array)) return fromDecimal(BigInt(value as number | bigint), scale);
  return fromDecimal(BigInt.asIntN(8 * value.length, BigInt(`0x0${Buffer.from(value).toString('hex')}`)), scale);
}
