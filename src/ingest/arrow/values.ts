import { type Batch, type DataType, Type } from '@uwdata/flechette';
import { fromDecimal } from '../fields/columnar.js';
import type { Kind } from '../fields/field.js';

type Convert = (value: unknown) => unknown;

const LISTS: number[] = [Type.List, Type.LargeList, Type.FixedSizeList, Type.ListView, Type.LargeListView];
const NUMBERS: number[] = [Type.Int, Type.Float, Type.Decimal];

const childOf = (type: DataType): DataType | undefined =>
  LISTS.includes(type.typeId) && 'children' in type ? type.children[0].type : undefined;

export function kindOfType(type: DataType): Kind | undefined {
  if (type.typeId === Type.Dictionary) return kindOfType(type.dictionary);
  if (NUMBERS.includes(type.typeId)) return type.typeId === Type.Int ? 'integer' : 'real';
  const child = childOf(type);
  return child && kindOfType(child) && 'vector';
}

/** Turns flechette's values of a type into those that Parquet gives. Only the floats of a column's own list stay a view. */
export function converterFor(type: DataType, nested = false): Convert {
  const convert = presentConverter(type, nested);
  return convert
    ? (value) => (value === null || value === undefined ? null : convert(value as never))
    : (value) => value;
}

function presentConverter(type: DataType, nested: boolean): ((value: never) => unknown) | undefined {
  const child = childOf(type);
  if (child) {
    const entry = converterFor(child, true);
    const keepsView = !nested && child.typeId === Type.Float;
    return (list: ArrayLike<unknown>) => (keepsView ? list : Array.from(list, entry));
  }
  if (type.typeId === Type.Dictionary) return presentConverter(type.dictionary, nested);
  if (type.typeId === Type.Decimal) return (unscaled: bigint) => fromDecimal(BigInt(unscaled), type.scale);
  if (type.typeId === Type.Date) return (date: Date) => date.toJSON()?.split('T')[0] ?? null;
  if (type.typeId === Type.Interval)
    return (parts: ArrayLike<number> | number) => (typeof parts === 'number' ? parts : Array.from(parts));
  if (type.typeId === Type.Struct) {
    const members = type.children.map((field) => [field.name, converterFor(field.type, true)] as const);
    return (struct: Record<string, unknown>) =>
      Object.fromEntries(members.map(([name, convert]) => [name, convert(struct[name])]));
  }
  if (type.typeId !== Type.Map) return undefined;
  const entries = type.children?.[0].type ?? type;
  const convert = converterFor(entries.typeId === Type.Struct ? entries.children[1].type : entries, true);
  return (pairs: [unknown, unknown][]) =>
    Object.fromEntries(pairs.map(([key, value]) => [String(key), convert(value)]));
}

/** Checks that a batch has the values that it declares, and that its offsets stay within them. */
export function checkBatch(batch: Batch<unknown>): void {
  const { type, length, values, offsets, sizes, children = [] } = batch;
  const [child] = children;
  let sound = true;
  if (offsets && type.typeId !== Type.Union && length > 0) {
    const limit = child ? child.length : values.length;
    for (let i = 0; i < length && sound; i++) {
      const [start, end] = [Number(offsets[i]), sizes ? Number(offsets[i]) + Number(sizes[i]) : Number(offsets[i + 1])];
      sound = start >= 0 && start <= end && end <= limit;
    }
  } else if (type.typeId === Type.FixedSizeList) sound = type.stride >= 0 && child.length >= length * type.stride;
  else if (type.typeId === Type.Struct) sound = children.every((member) => member.length >= length);
  else if (type.typeId === Type.Null) sound = length <= 2 ** 24;
  else if (type.typeId === Type.Decimal && Math.abs(type.scale) > 400) sound = false;
  else if (values) sound = values.length * (type.typeId === Type.Bool ? 8 : 1) >= length;
  if (!sound) throw new Error('a column lacks values that it declares');
  children.forEach(checkBatch);
}
