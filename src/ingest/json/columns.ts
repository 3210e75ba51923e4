import { findField } from '../fields/field.js';
import { ID_NAMES, isNamed, METADATA_NAMES, QUALITY_NAMES } from '../fields/names.js';
import type { Records } from '../fields/records.js';
import { ambiguousFile, invalidFile } from '../reader.js';
import { show } from '../validate.js';
import type { JsonCursor } from './cursor.js';
import type { Member } from './outline.js';

const MOST_COLUMNS = 64;

/** Reads parallel arrays, such as `{"ids": [...], "vectors": [...]}`, or the parallel objects of pandas' `to_json`. */
export function readColumns(cursor: JsonCursor, members: Member[], vectors: Member, records: Records): void {
  if (vectors.name === 'data' && findField(members, 'columns')) {
    throw ambiguousFile('The JSON has "columns" and "data", as pandas splits a table. Save it with orient="records".');
  }
  const keyed = vectors.shape === 'object';
  const alike = members.filter(({ shape }) => shape !== 'scalar' && (shape === 'object') === keyed);
  for (const { name, length } of alike) {
    if (length !== vectors.length && isNamed(name, [...ID_NAMES, ...METADATA_NAMES, ...QUALITY_NAMES])) {
      throw invalidFile(`${show(name)} has ${length} entries, but ${show(vectors.name)} has ${vectors.length}.`);
    }
  }
  // Chroma's `included` lists the columns, and is as long as they are only by chance.
  const columns = alike.filter(({ name, length }) => length === vectors.length && name !== 'included');
  if (columns.length > MOST_COLUMNS)
    throw invalidFile('The JSON has too many parallel arrays. Save an array of items.');

  const cursors = columns.map(({ mark }) => cursor.fork(mark));
  const steps = cursors.map((each) => (keyed ? each.keys() : each.elements()));
  for (let row = 0; row < vectors.length; row++) {
    const keys = steps.map((step) => step.next().value as string | undefined);
    if (keys.some((key) => key !== keys[0])) throw invalidFile(`The JSON columns differ in their key at item ${row}.`);
    const line = cursors[columns.indexOf(vectors)].nextLine();
    const values = cursors.map((each) => each.value());
    const record =
      columns.length === 1 ? values[0] : Object.fromEntries(columns.map(({ name }, i) => [name, values[i]]));
    records.add(record, line, keys[0]);
  }
}
