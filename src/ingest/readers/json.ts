import { JsonItems, openJson } from '../json/items.js';
import type { SourceDescription } from '../options.js';
import { invalidFile, type ReadContext } from '../reader.js';

/** An array of items or of bare vectors, alone or as `{"items": [...]}`. */
export function readJson(context: ReadContext): SourceDescription {
  const cursor = openJson(context);
  const items = new JsonItems(context);
  if (cursor.peek() === '{') {
    let found = false;
    for (const key of cursor.keys()) {
      if (key === 'items') {
        found = true;
        for (const _ of cursor.elements()) items.read(cursor);
      } else cursor.value();
    }
    if (!found) throw invalidFile('The JSON object has no "items". Send an array of items, or {"items": [...]}.');
  } else {
    for (const _ of cursor.elements()) items.read(cursor);
  }
  if (cursor.peek() !== '') throw cursor.unexpected('the end of the file');
  return items.describe('json');
}
