import { openJson } from './json/items.js';
import { NPY_MAGIC } from './npy/header.js';
import type { Format } from './options.js';
import { invalidFile, type ReadContext } from './reader.js';

export function detectFormat(context: ReadContext): Format {
  if (context.input.peek(0, NPY_MAGIC.length).equals(NPY_MAGIC)) return 'npy';
  const cursor = openJson(context);
  if (cursor.peek() === '') throw invalidFile('The file is empty.');
  if (cursor.accept('[')) return /[-\d]/.test(cursor.peek()) ? 'ndjson' : 'json';
  if (cursor.peek() !== '{') throw invalidFile('The file is not JSON, NDJSON or .npy.');
  for (const key of cursor.keys()) {
    if (key === (context.options.vectorField ?? 'vector')) return 'ndjson';
    if (key === 'items' && cursor.peek() === '[') return 'json';
    cursor.value();
  }
  return 'ndjson';
}
