import type { Field } from '../fields/field.js';
import { ItemFault, show } from '../validate.js';
import { isEither, type Locale, parseCell } from './cells.js';
import type { Tokenizer } from './tokenizer.js';

/** The number in a cell that the tokenizer could not read, such as one in quotes. */
export function numberInCell(text: string, locale: Locale, column: string): number {
  const value = parseCell(text, locale);
  if (!Number.isNaN(value)) return value;
  if (isEither(text)) {
    const doubt = `has ${show(text)} in ${column}, which may be a fraction or thousands. Give \`decimal\` as comma or point.`;
    throw new ItemFault(doubt, 'ambiguous_file');
  }
  throw new ItemFault(`has ${text === '' ? 'nothing' : show(text)} in ${column}, where a finite number must be.`);
}

/** Makes a function that gathers the current row's vector from a column for each dimension. */
export function dimensionsReader(tokens: Tokenizer, fields: Field[], locale: Locale): () => Float64Array {
  const positions = Int32Array.from(fields, ({ position }) => position);
  const columns = fields.map(({ name }) => `column ${show(name)}`);
  const vector = new Float64Array(fields.length);
  return () => {
    const { numbers } = tokens;
    for (let i = 0; i < positions.length; i++) {
      vector[i] = numbers[positions[i]];
      if (Number.isNaN(vector[i])) vector[i] = numberInCell(tokens.text(positions[i]), locale, columns[i]);
    }
    return vector;
  };
}
