import { DppError } from '../../errors.js';
import type { Input } from '../input.js';
import { invalidFile } from '../reader.js';
import { show } from '../validate.js';
import { type Dtype, parseDtype } from './dtype.js';
import { BLOCK_BYTES } from './rows.js';

/** How to read an array that has one value for each item. */
export interface ColumnType {
  bytes: number;
  values(raw: Buffer): ArrayLike<unknown>;
}

/** As JSON would have it: beyond ±2^53, a string of its digits. */
export const fromBigInt = (value: bigint): number | string =>
  Number.isSafeInteger(Number(value)) ? Number(value) : String(value);

export const numberColumn = ({ bytes, decode }: Dtype): ColumnType => ({ bytes, values: decode });

/** Undefined for a type that holds no ids or metadata, such as pickled objects. */
export function columnType(descr: string): ColumnType | undefined {
  const [, order, kind, size] = /^([<>|=]?)([USbfiu])(\d+)$/.exec(descr) ?? [];
  if (!kind || Number(size) === 0) return undefined;
  const each = (bytes: number, read: (cell: Buffer) => unknown): ColumnType => ({
    bytes,
    values: (raw) =>
      Array.from({ length: raw.length / bytes }, (_, i) => read(raw.subarray(i * bytes, (i + 1) * bytes))),
  });
  const swapped = order === '>';
  if (kind === 'U') return each(4 * Number(size), (cell) => fromUtf32(swapped ? cell.swap32() : cell));
  if (kind === 'S') return each(Number(size), (cell) => cell.toString('utf8', 0, cell.findLastIndex(Boolean) + 1));
  if (kind === 'b') return each(1, ([byte]) => byte !== 0);
  if (kind === 'f' || size !== '8') return numberColumn(parseDtype(descr));
  return each(8, (cell) => {
    if (swapped) cell.swap64();
    return fromBigInt(kind === 'i' ? cell.readBigInt64LE() : cell.readBigUInt64LE());
  });
}

/** numpy pads a string with zeros. */
function fromUtf32(cell: Buffer): string {
  let end = cell.length;
  while (end > 0 && cell.readUInt32LE(end - 4) === 0) end -= 4;
  let text = '';
  for (let at = 0; at < end; at += 4) {
    const point = cell.readUInt32LE(at);
    if (point > 0x10ffff) throw invalidFile('An array of text is damaged: it holds a character that Unicode lacks.');
    text += String.fromCodePoint(point);
  }
  return text;
}

/** The `count` values that fill `data`. */
export function* columnValues(data: Input, type: ColumnType, count: number, name: string): Generator<unknown> {
  if (type.bytes > BLOCK_BYTES)
    throw new DppError('too_large', `Each entry of ${show(name)} has ${type.bytes} bytes, too many.`);
  if (data.size !== count * type.bytes) {
    throw invalidFile(`The array ${show(name)} is cut off or damaged: it has ${data.size} bytes for ${count} entries.`);
  }
  const step = type.bytes * Math.ceil(2 ** 16 / type.bytes);
  for (let position = 0; position < data.size; position += step)
    yield* Array.from(type.values(data.peek(position, step)));
}
