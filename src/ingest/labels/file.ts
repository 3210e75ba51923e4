import type { ArchiveContext } from '../containers/archive.js';
import { recordsOf } from '../fields/columnar.js';
import { JsonCursor } from '../json/cursor.js';
import { withoutComments } from '../json/parse.js';
import { columnType, columnValues } from '../matrix/column.js';
import { readNpyHeader } from '../matrix/npy-header.js';
import type { Format } from '../options.js';
import { invalidFile, type ReadContext } from '../reader.js';
import { holdsVectorsToo, RecordLabels } from './records.js';
import { type LabelFile, textLabels } from './text.js';

/** Opens a file that has an id, or a record without a vector, for each item. */
export async function openLabels(format: Format | undefined, context: ArchiveContext): Promise<LabelFile> {
  if (format === 'npy') return fromValues(arrayValues(context), context);
  if (format === 'parquet')
    return fromValues(recordsOf((await import('../parquet/table.js')).openParquet(context), context), context);
  if (format === 'arrow')
    return fromValues(recordsOf((await import('../arrow/table.js')).openArrow(context), context), context);
  if (format === 'xlsx') return textLabels(await (await import('../readers/xlsx.js')).sheetAsTable(context));
  if (format) throw holdsVectorsToo();
  if (context.entries.length > 0)
    throw invalidFile('It is a zip file. Send it plain, or compressed with gzip or zstd.');
  const isJson = /^\s*(\[\s*(["{[]|-?\d+\s*[,\]])|\{\s*")/.test(
    withoutComments(context.input.peek(0, 4096).toString()),
  );
  return isJson ? fromValues(jsonValues(context), context) : textLabels(context);
}

function fromValues(values: Iterable<unknown>, context: ReadContext): LabelFile {
  const records = new RecordLabels(context);
  function* labels(): LabelFile['labels'] {
    for (const value of values) yield records.of(value);
  }
  return { labels: labels(), describe: () => records.describe() };
}

function arrayValues({ input }: ReadContext): Iterable<unknown> {
  const { descr, shape, dataStart } = readNpyHeader(input);
  if (shape.length === 0 || shape.slice(1).some((size) => size !== 1)) throw holdsVectorsToo();
  const type = columnType(descr);
  if (!type)
    throw invalidFile(
      'It holds pickled objects, which are never evaluated, or another type that is not read. Save it with .astype(str).',
    );
  return columnValues(input.slice(dataStart), type, shape[0], 'ids');
}

/** The elements of an array, or the lines of NDJSON. */
function* jsonValues({ input, limits }: ReadContext): Generator<unknown> {
  const cursor = new JsonCursor(input, limits);
  if (cursor.peek() === '[') for (const _ of cursor.elements()) yield cursor.value();
  while (cursor.peek() !== '') yield cursor.value();
}
