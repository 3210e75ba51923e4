import type { Input } from '../input.js';
import { invalidFile } from '../reader.js';
import type { ItemSink } from '../sink.js';
import type { Dtype } from './dtype.js';

/** Stays in the processor's cache from the read to the write. */
export const BLOCK_BYTES = 2 ** 20;
/** A block in Fortran order takes a read for each column, so it is larger. */
const FORTRAN_BLOCK_BYTES = 2 ** 24;

export interface Shape {
  count: number;
  dimensions: number;
}

/** Numbers of one type, one after another. */
export interface Matrix extends Shape {
  dtype: Dtype;
  /** Column by column. */
  fortranOrder?: boolean;
}

/** Reads a matrix that fills `data`. `file` names it in messages, and `surplus` advises on bytes that follow it. */
export function readMatrix(data: Input, matrix: Matrix, sink: ItemSink, file: string, surplus = ''): void {
  const { count, dimensions, dtype, fortranOrder } = matrix;
  sink.expect(count, dimensions);
  const rowBytes = dimensions * dtype.bytes;
  const needed = count * rowBytes;
  if (data.size < needed) {
    throw invalidFile(`The ${file} is cut off: its ${count} items need ${needed} bytes, and it has ${data.size}.`);
  }
  if (data.size > needed)
    throw invalidFile(`The ${file} has ${data.size - needed} bytes after its ${count} items.${surplus}`);

  const blockBytes = fortranOrder ? FORTRAN_BLOCK_BYTES : BLOCK_BYTES;
  const blockRows = Math.min(count, Math.ceil(blockBytes / Math.max(rowBytes, 4 * dimensions)));
  const storage = Buffer.allocUnsafeSlow(blockRows * rowBytes);
  const floats = new Float32Array(blockRows * dimensions);
  for (let first = 0; first < count; first += blockRows) {
    const rows = Math.min(blockRows, count - first);
    const raw = storage.subarray(0, rows * rowBytes);
    if (fortranOrder) {
      const run = rows * dtype.bytes;
      for (let column = 0; column < dimensions; column++) {
        data.read(raw.subarray(column * run, (column + 1) * run), (column * count + first) * dtype.bytes);
      }
      const out = dtype.bytes > 4 ? new Float64Array(rows * dimensions) : floats.subarray(0, rows * dimensions);
      addNumbers(transpose(dtype.decode(raw), rows, dimensions, out), floats, sink);
    } else {
      data.read(raw, first * rowBytes);
      addNumbers(dtype.decode(raw), floats, sink);
    }
  }
}

/** Adds whole rows of any type of number, by way of `floats` if they need converting. */
export function addNumbers(values: ArrayLike<number>, floats: Float32Array, sink: ItemSink): void {
  if (values instanceof Float32Array) sink.addRows(values);
  else {
    floats.set(values);
    sink.addRows(floats.subarray(0, values.length), values);
  }
}

function transpose(
  columns: ArrayLike<number>,
  rows: number,
  dimensions: number,
  out: Float32Array | Float64Array,
): ArrayLike<number> {
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < dimensions; column++) out[at++] = columns[column * rows + row];
  }
  return out;
}
