import type { Input } from '../input.js';
import { parseDtype } from '../matrix/dtype.js';
import { readNpyHeader } from '../matrix/npy-header.js';
import { readMatrix } from '../matrix/rows.js';
import type { SourceDescription } from '../options.js';
import { invalidFile, type ReadContext, refuseFieldOptions } from '../reader.js';
import type { ItemSink } from '../sink.js';

const SEVERAL_ARRAYS = ' If numpy.save wrote several arrays to it, join them with numpy.concatenate and save once.';

/** A two-dimensional numpy array, one row an item. */
export function readNpy({ input, sink, options }: ReadContext): SourceDescription {
  refuseFieldOptions(options, 'A .npy file');
  readArray(input, sink);
  return { format: 'npy' };
}

export function readArray(input: Input, sink: ItemSink): void {
  const { descr, fortranOrder, shape, dataStart } = readNpyHeader(input);
  const dtype = parseDtype(descr);
  if (shape.length !== 2) {
    throw invalidFile(
      `The .npy array has the shape (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), but it must be ` +
        '(items, dimensions). Save array.reshape(len(array), -1).',
    );
  }
  const [count, dimensions] = shape;
  readMatrix(input.slice(dataStart), { count, dimensions, dtype, fortranOrder }, sink, '.npy file', SEVERAL_ARRAYS);
}
