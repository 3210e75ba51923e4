import { DppError } from '../../errors.js';
import { largestRecord, type ReadContext } from '../reader.js';
import { TextWindow } from '../window.js';
import { type CellKind, cellKind } from './cells.js';
import { type Syntax, Tokenizer } from './tokenizer.js';

const FEWEST_ROWS = 12;
const MOST_ROWS = 1000;

export interface Row {
  line: number;
  cells: string[];
  kinds: CellKind[];
  /** Whether its first cell is in quotes. */
  quoted: boolean;
}

export function tokenize({ input, limits }: Pick<ReadContext, 'input' | 'limits'>, syntax: Syntax): Tokenizer {
  return new Tokenizer(new TextWindow(input, largestRecord(limits)), syntax);
}

/** The first rows, about `characters` of them. A fault ends the sample, and is left for the real pass to report. */
export function sampleRows({ input, limits }: ReadContext, syntax: Syntax, characters: number): Row[] {
  const tokens = tokenize({ input: input.preview(), limits }, syntax);
  const rows: Row[] = [];
  try {
    for (let size = 0; rows.length < MOST_ROWS && size < (rows.length < FEWEST_ROWS ? 2 ** 20 : characters); ) {
      if (!tokens.next()) break;
      const cells = Array.from({ length: tokens.width }, (_, cell) => tokens.text(cell));
      size += cells.reduce((sum, cell) => sum + cell.length + 1, 0);
      if (!/^sep=/i.test(cells[0]) || rows.length > 0)
        rows.push({ line: tokens.line, cells, kinds: cells.map(cellKind), quoted: tokens.raw(0)[0] === '"' });
    }
  } catch (error) {
    if (!(error instanceof DppError)) throw error;
  }
  return rows;
}

/** The commonest width among the rows that hold numbers; of equals, the first. */
export function usualWidth(rows: Row[]): number {
  const numeric = rows.filter(({ kinds }) => kinds.includes('real') || kinds.includes('vector'));
  const counts = new Map<number, number>();
  for (const { cells } of numeric.length > 0 ? numeric : rows)
    counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}
