import { columnType, columnValues, numberColumn } from '../matrix/column.js';
import { BFLOAT16, parseDtype } from '../matrix/dtype.js';
import { chooseMatrix, readWithFields } from '../matrix/named.js';
import { readMatrix } from '../matrix/rows.js';
import { readSafetensorsHeader } from '../matrix/safetensors-header.js';
import type { SourceDescription } from '../options.js';
import { invalidFile, type ReadContext } from '../reader.js';
import { show } from '../validate.js';

/** One tensor of the shape (items, dimensions), and perhaps others with an id or a quality for each item. */
export async function readSafetensors(context: ReadContext): Promise<SourceDescription> {
  const { input, sink, options } = context;
  const tensors = readSafetensorsHeader(input);
  const vectors = chooseMatrix(tensors, options.vectorField, 'safetensors file');
  const [count, dimensions] = vectors.shape;
  sink.expect(count, dimensions);
  for (const tensor of tensors) {
    const { name, dtype, start, end } = tensor;
    if (end > input.size)
      throw invalidFile(`The safetensors file is cut off: ${show(name)} ends at byte ${end} of ${input.size}.`);
    const type = dtype === 'BF16' ? numberColumn(BFLOAT16) : columnType(numpyName(dtype) ?? '');
    if (type) tensor.values = () => columnValues(input.slice(start, end), type, count, name);
  }
  const descr = numpyName(vectors.dtype);
  if (!descr && vectors.dtype !== 'BF16') {
    throw invalidFile(
      `The tensor ${show(vectors.name)} has the type ${show(vectors.dtype)}, which is not read. Save it as float32.`,
    );
  }
  const matrix = { count, dimensions, dtype: descr ? parseDtype(descr) : BFLOAT16 };
  const read = (): void =>
    readMatrix(input.slice(vectors.start, vectors.end), matrix, sink, `tensor ${show(vectors.name)}`);
  return { format: 'safetensors', ...(await readWithFields(tensors, vectors, context, read)) };
}

function numpyName(dtype: string): string | undefined {
  const [, kind, bits] = /^([FIU])(16|32|64|(?<!F)8)$/.exec(dtype) ?? [];
  return kind ? `<${kind.toLowerCase()}${Number(bits) / 8}` : dtype === 'BOOL' ? '|b1' : undefined;
}
