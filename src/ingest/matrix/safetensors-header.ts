import type { Peekable } from '../input.js';
import { invalidFile } from '../reader.js';
import { isRecord, show } from '../validate.js';
import type { NamedArray } from './named.js';

const LARGEST_HEADER = 2 ** 24;

export interface Tensor extends NamedArray {
  /** Such as `F32`. */
  dtype: string;
  /** Where its bytes are in the file. */
  start: number;
  end: number;
}

const areSizes = (value: unknown): value is number[] =>
  Array.isArray(value) && value.every((size) => Number.isSafeInteger(size) && size >= 0);

/** A length in eight bytes, and then JSON that gives each tensor's type, shape and place. */
export function readSafetensorsHeader(input: Peekable): Tensor[] {
  const length = input.size < 8 ? 0 : Number(input.peek(0, 8).readBigUInt64LE());
  if (length > LARGEST_HEADER) throw invalidFile(`The safetensors header claims ${length} bytes, too many.`);
  if (8 + length > input.size) throw invalidFile('The safetensors file is cut off inside its header.');
  const text = input.peek(8, length).toString();
  let header: unknown;
  try {
    header = JSON.parse(text);
  } catch {}
  if (!isRecord(header)) throw invalidFile('The safetensors header is not a JSON object.');
  const { __metadata__, ...tensors } = header;
  return Object.entries(tensors).map(([name, tensor]) => {
    const { dtype, shape, data_offsets: offsets } = isRecord(tensor) ? tensor : ({} as Record<string, unknown>);
    if (typeof dtype !== 'string' || !areSizes(shape) || !areSizes(offsets) || !(offsets[0] <= offsets[1])) {
      throw invalidFile(`The safetensors header is malformed at ${show(name)}.`);
    }
    return { name, dtype, shape, numeric: true, start: 8 + length + offsets[0], end: 8 + length + offsets[1] };
  });
}
