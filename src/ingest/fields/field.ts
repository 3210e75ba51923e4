import { invalidFile } from '../reader.js';
import { show } from '../validate.js';
import { plain } from './names.js';

export type Kind = 'vector' | 'integer' | 'real' | 'other';

/** A column of a table, or a member of a record. */
export interface Field {
  name: string;
  position: number;
  kind: Kind;
  /** Its numbers are written as fractions but may all be whole, as pandas writes integers beside a gap. */
  whole?: boolean;
}

export const isNumeric = ({ kind }: Field): boolean => kind === 'integer' || kind === 'real';

export function findField<F extends { name: string }>(fields: F[], name: string): F | undefined {
  return fields.find((field) => field.name === name) ?? fields.find((field) => plain(field.name) === plain(name));
}

export function requireField(fields: Field[], name: string, option: string): Field {
  const field = findField(fields, name);
  if (field) return field;
  throw invalidFile(`There is no field ${show(name)}, which \`${option}\` names. The fields are ${listNames(fields)}.`);
}

export function listNames(fields: { name: string }[]): string {
  const names = fields.slice(0, 12).map(({ name }) => show(name));
  return fields.length > names.length
    ? `${names.join(', ')} and ${fields.length - names.length} more`
    : names.join(', ');
}
