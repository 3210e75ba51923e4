import { readColumnar } from '../fields/columnar.js';
import type { SourceDescription } from '../options.js';
import { openParquet } from '../parquet/table.js';
import type { ReadContext } from '../reader.js';

export function readParquet(context: ReadContext): SourceDescription {
  const table = openParquet(context);
  context.sink.expect(table.count);
  return { format: 'parquet', ...readColumnar(table, context) };
}
