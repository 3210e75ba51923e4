import { parseDtype } from '../npy/dtype.js';
import { readNpyHeader } from '../npy/header.js';
import type { SourceDescription } from '../options.js';
import { invalidFile, type ReadContext, refuseFieldOptions } from '../reader.js';

/** Stays in the processor's cache from the read to the write. */
const BLOCK_BYTES = 2 ** 20;
/** A block in Fortran order takes a read for each column, so it is larger. */
const FORTRAN_BLOCK_BYTES = 2 ** 24;

/** A two-dimensional numpy array, one row an item. */
export function readNpy({ input, sink, options }: ReadContext): SourceDescription {
  refuseFieldOptions(options, 'A .npy file');
  const { descr, fortranOrder, shape, dataStart } = readNpyHeader(input);
  const dtype = parseDtype(descr);
  if (shape.length !== 2) {
    throw invalidFile(
      `The .npy array has the shape (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), but it must be ` +
        '(items, dimensions). Save array.reshape(len(array), -1).',
    );
  }
  const [count, dimensions] = shape;
  sink.expect(count, dimensions);
  const rowBytes = dimensions * dtype.bytes;
  checkLength(input.size - dataStart, count, rowBytes);

  const blockRows = Math.min(count, Math.ceil((fortranOrder ? FORTRAN_BLOCK_BYTES : BLOCK_BYTES) / rowBytes));
  const storage = Buffer.allocUnsafeSlow(blockRows * rowBytes);
  const floats = new Float32Array(blockRows * dimensions);
  for (let first = 0; first < count; first += blockRows) {
    const rows = Math.min(blockRows, count - first);
    const raw = storage.subarray(0, rows * rowBytes);
    const block = floats.subarray(0, rows * dimensions);
    if (fortranOrder) {
      const run = rows * dtype.bytes;
      for (let column = 0; column < dimensions; column++) {
        input.read(raw.subarray(column * run, (column + 1) * run), dataStart + (column * count + first) * dtype.bytes);
      }
      transpose(dtype.decode(raw), rows, dimensions, block);
      sink.addRows(block);
    } else {
      input.read(raw, dataStart + first * rowBytes);
      const values = dtype.decode(raw);
      if (!(values instanceof Float32Array)) block.set(values);
      sink.addRows(values instanceof Float32Array ? values : block);
    }
  }
  return { format: 'npy' };
}

function checkLength(bytes: number, count: number, rowBytes: number): void {
  const needed = count * rowBytes;
  if (bytes < needed) {
    throw invalidFile(`The .npy file is cut off: its ${count} items need ${needed} bytes, and it has ${bytes}.`);
  }
  if (bytes > needed) {
    throw invalidFile(
      `The .npy file has ${bytes - needed} bytes after its ${count} items. If numpy.save wrote several arrays ` +
        'to it, join them with numpy.concatenate and save once.',
    );
  }
}

function transpose(columns: ArrayLike<number>, rows: number, dimensions: number, out: Float32Array): void {
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < dimensions; column++) out[at++] = columns[column * rows + row];
  }
}
