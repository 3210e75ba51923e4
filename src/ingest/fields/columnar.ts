// What Parquet and Arrow share: named, typed columns, whose values become what JSON would have given.
import { isUtf8 } from 'node:buffer';
import { warningOfRangeIndex } from '../doubts/range-index.js';
import { fromBigInt } from '../matrix/column.js';
import type { SourceDescription } from '../options.js';
import type { ReadContext } from '../reader.js';
import { isRecord, show } from '../validate.js';
import type { Field, Kind } from './field.js';
import { chooseLayout } from './layout.js';
import { endsInId, ID_NAMES, isNamed } from './names.js';
import { Records } from './records.js';
import { kindOf } from './values.js';

/** Binary ids are text only if those of so many rows all are. */
const SAMPLED_ROWS = 64;

export interface ColumnarTable {
  /** A column has a kind where its type tells, since the first row may be null or empty. */
  columns: { name: string; kind?: Kind }[];
  rows: Iterable<unknown[]>;
  /** The schema's `pandas` metadata. */
  pandasJson?: string;
}

/** A decimal number, as a string of its digits if a double would lose some. */
export function fromDecimal(unscaled: bigint, scale: number): number | string {
  if (scale <= 0) return fromBigInt(unscaled * 10n ** BigInt(Math.min(-scale, 400)));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(Math.min(scale, 400) + 1, '0');
  const fraction = digits.slice(-scale).replace(/0+$/, '');
  const text = `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale) || '0'}${fraction && '.'}${fraction}`;
  return text.replace(/^[-0.]+|\./g, '').length <= 15 || String(Number(text)) === text ? Number(text) : text;
}

/** Reads a list column, a vector inside a struct, or a column for each dimension. */
export function readColumnar(table: ColumnarTable, context: ReadContext): Partial<SourceDescription> {
  const records = new Records(context);
  const { columns } = table;
  const toRecord = recordMaker(table);
  const lostIndex = warningOfRangeIndex(table.pandasJson, context.sink.count);
  let nested: boolean | undefined;
  for (const values of jsonRows(table, context)) {
    if (nested === undefined) {
      const record = toRecord(values);
      nested = records.flatten(record) !== record;
      const fields = columns.map(({ name, kind }, position): Field => {
        const value = values[position];
        const found = kindOf(value, name) === 'vector' ? 'vector' : 'other';
        return { name, position, kind: kind ?? found, whole: Number.isInteger(value) };
      });
      if (!nested) {
        const layout = chooseLayout(fields, 'table', context);
        if (layout.vector && !Array.isArray(layout.vector)) context.sink.vectorColumn = layout.vector.name;
        records.use(layout);
      }
    }
    if (nested) records.add(toRecord(values));
    else records.addRow(values);
  }
  const source = records.describe();
  if (lostIndex && source.idField === undefined) context.sink.warn(lostIndex);
  return source;
}

export function* recordsOf(table: ColumnarTable, context: ReadContext): Generator<Record<string, unknown>> {
  const toRecord = recordMaker(table);
  for (const values of jsonRows(table, context)) yield toRecord(values);
}

function recordMaker({ columns }: ColumnarTable): (values: unknown[]) => Record<string, unknown> {
  return (values) => Object.fromEntries(columns.map(({ name }, i) => [name, values[i]]));
}

function* jsonRows({ columns, rows }: ColumnarTable, { sink, options }: ReadContext): Generator<unknown[]> {
  const iterator = rows[Symbol.iterator]();
  const first: unknown[][] = [];
  for (let next = iterator.next(); !next.done; next = iterator.next())
    if (first.push(next.value) === SAMPLED_ROWS) break;
  const isId = columns.map(({ name }) => name === options.idField || isNamed(name, ID_NAMES) || endsInId(name));
  const isOpaque = (value: unknown): boolean =>
    value instanceof Uint8Array && (!isUtf8(value) || value.some((byte) => byte < 9));
  const inHex = isId.map((id, column) => id && first.some((row) => isOpaque(row[column])));

  function toJson(value: unknown, column: number): unknown {
    if (typeof value === 'bigint') return fromBigInt(value);
    if (typeof value !== 'object' || value === null) return value;
    if (value instanceof Float32Array || value instanceof Float64Array) return value;
    if (value instanceof Date) return value.toJSON();
    if (Array.isArray(value)) {
      return value.every((entry) => typeof entry === 'number') ? value : value.map((entry) => toJson(entry, column));
    }
    if (isRecord(value))
      return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, toJson(each, column)]));
    const bytes = value as Uint8Array;
    if (!inHex[column] && isUtf8(bytes)) return new TextDecoder().decode(bytes);
    const name = show(columns[column].name);
    sink.warn(`The binary values in the column ${name} are ${isId[column] ? 'written in hexadecimal' : 'not stored'}.`);
    return isId[column] ? Buffer.from(bytes).toString('hex') : null;
  }

  for (const row of first) yield row.map(toJson);
  for (let next = iterator.next(); !next.done; next = iterator.next()) yield next.value.map(toJson);
}
