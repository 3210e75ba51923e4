import type { Field } from '../fields/field.js';
import { ambiguousFile, invalidFile } from '../reader.js';
import { ASK_QUOTES } from './quoting.js';
import { areWholeRows } from './survey.js';
import type { Tokenizer } from './tokenizer.js';

const TOTAL = /^((grand |sub)?totals?|sum|summe|gesamt):?$/i;

export function checkWidth(tokens: Tokenizer, width: number): void {
  if (tokens.width >= width && tokens.isBlankFrom(width)) return;
  const advice = tokens.width < width ? 'It may be cut off.' : 'A cell that holds the delimiter must be in quotes.';
  throw invalidFile(`Line ${tokens.line} has ${tokens.width} cells, but the table has ${width} columns. ${advice}`);
}

/** Two stray quotes make one cell of the rows between them, and leave a row of the right width. */
export function refuseSwallowedRows(tokens: Tokenizer, delimiter: number, width: number): void {
  if (width < 2 || !areWholeRows(tokens.raw(0, tokens.width - 1), delimiter, width)) return;
  throw ambiguousFile(`The quotes that open in line ${tokens.line} enclose lines that could be rows. ${ASK_QUOTES}`);
}

/** Makes a function that is asked of each row in turn whether it is a spreadsheet's row of totals. */
export function totalsFinder(tokens: Tokenizer, vector: Field | Field[]): () => boolean {
  if (!Array.isArray(vector)) {
    return () => tokens.isEmpty(vector.position) && TOTAL.test(tokens.text(0));
  }
  const [{ position }] = vector;
  let sum = 0;
  let rows = 0;
  return () => {
    const value = tokens.numbers[position];
    const sums = rows > 1 && (Math.abs(value - sum) <= 1e-4 * Math.abs(sum) || tokens.isEmpty(position));
    if (sums && TOTAL.test(tokens.text(0))) return true;
    sum += value;
    rows++;
    return false;
  };
}
