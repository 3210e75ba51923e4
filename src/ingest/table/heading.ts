import { endsInId, ID_NAMES, isNamed, LIKELY_ID_NAMES, mentionsVector } from '../fields/names.js';
import { ambiguousFile } from '../reader.js';
import { isData } from './cells.js';
import { type Row, usualWidth } from './sample.js';

/** The top of a table. */
export interface Heading {
  /** Absent when the table has no header. */
  names?: string[];
  /** The header is a few bare numbers, which an item could be too. */
  doubtful: boolean;
  /** Titles and remarks above the table. */
  skipped: Row[];
  /** The sampled rows of data. */
  data: Row[];
  /** Rows from this line on are data. */
  firstLine: number;
}

/** Nothing below the header is ever passed over, and nothing above it that could be an item. */
export function findHeading(rows: Row[], header: boolean | undefined, tabs = false): Heading {
  const width = usualWidth(rows);
  const full = rows.filter(({ cells }) => cells.length === width);
  const body = full.slice(Math.floor(full.length / 2));
  const numeric = Array.from({ length: width }, (_, column) => column).filter(
    (column) => 2 * body.filter(({ kinds }) => isData(kinds[column])).length >= body.length,
  );
  const isItem = ({ kinds }: Row): boolean =>
    kinds.includes('vector') || 2 * numeric.filter((column) => isData(kinds[column])).length > numeric.length;
  const firstItem = rows.findIndex(isItem);
  const above = rows.slice(0, firstItem < 0 ? rows.length : firstItem);

  let row: Row | undefined;
  if (header !== false) {
    const fitting = above.filter((each) => fits(each, width) && !each.kinds.includes('real'));
    row = fitting.toSorted((a, b) => nameliness(b) - nameliness(a))[0];
    // A header that numbers its columns looks like an item. Names above it are then only a title.
    const titled = !row || nameliness(row) < width / 2;
    if (titled && firstItem >= 0 && (header || countsColumns(rows[firstItem], rows.slice(firstItem + 1))))
      row = rows[firstItem];
  }
  const start = row
    ? rows.indexOf(row) + 1
    : Math.max(
        0,
        rows.findIndex((each) => isItem(each) || !isRemark(each, width)),
      );
  const ignored = row || header === false ? undefined : rows[start - 1];
  if (ignored && ignored.cells.length > 2 && ignored.cells.some((cell) => isNamed(cell, ID_NAMES))) {
    if (ignored.cells[0][0] !== '#') throw tooFewNames(ignored, width, 'Give `header=false` to ignore it.');
  }
  return {
    names: row && alignNames(row, full.at(-1) as Row, tabs),
    doubtful: header === undefined && row !== undefined && row === rows[firstItem] && couldBeItem(row, full),
    skipped: rows.slice(0, row ? start - 1 : start),
    data: rows.slice(start),
    firstLine: row ? row.line + 1 : (rows[start]?.line ?? 1),
  };
}

function couldBeItem({ cells }: Row, rows: Row[]): boolean {
  if (cells[0] === '' || cells.some((cell) => isNamed(cell, ID_NAMES))) return false;
  return cells.length < 5 || !rows.some(({ kinds }) => kinds.includes('real'));
}

/** Without the `#` that numpy.savetxt puts before its header. */
function namesIn({ cells }: Row): string[] {
  const names = cells.map((cell) => cell.trim());
  if (names[0] === '#') return names.slice(1);
  return names.with(0, names[0].replace(/^#\s+/, ''));
}

function fits(row: Row, width: number): boolean {
  const names = namesIn(row);
  if (names.filter(Boolean).length <= Math.min(1, width - 2)) return false;
  if (row.cells[0].startsWith('#')) return names.length === width;
  return names.length >= width - 1 || names.some(mentionsVector);
}

function nameliness({ cells }: Row): number {
  const known = cells.some((cell) => isNamed(cell, ID_NAMES) || (mentionsVector(cell) && !cell.includes(' ')));
  return new Set(cells.filter(Boolean)).size + (known ? 1.5 : 0);
}

function isRemark({ cells, kinds }: Row, width: number): boolean {
  if (cells[0].startsWith('#')) return true;
  return (
    !kinds.includes('real') && (cells.length !== width || cells.filter(Boolean).length === 1) && kinds[0] === 'text'
  );
}

/**
 * R's write.table gives the column of row names no cell in the header. A delimiter in the text of every row looks the
 * same, and would shift the columns.
 */
function alignNames(header: Row, { cells, kinds, quoted }: Row, tabs: boolean): string[] {
  const names = namesIn(header);
  if (names.length !== cells.length - 1 || cells.at(-1) === '') return names;
  const isId = (name: string): boolean => isNamed(name, ID_NAMES) || endsInId(name);
  const fractionAsId = names.some(
    (name, i) =>
      (isId(name) || isNamed(name, LIKELY_ID_NAMES)) && (kinds[i + 1] === 'real' || kinds[i + 1] === 'vector'),
  );
  const valueAsRowName = !quoted && kinds[0] === 'real' && /^(-|0?[.,])/.test(cells[0]);
  const hasText = names.some((name, i) => isId(name) || !isData(kinds[i + 1]));
  if (fractionAsId || valueAsRowName || (hasText && !tabs && !(header.quoted && quoted))) {
    throw tooFewNames(header, cells.length, "If the first column holds R's row names, give it a name in the header.");
  }
  return ['', ...names];
}

function tooFewNames({ line, cells }: Row, width: number, otherwise: string): Error {
  return ambiguousFile(
    `The header in line ${line} has ${cells.length} names, but the rows have ${width} cells. A cell that holds the ` +
      `delimiter must be in quotes. ${otherwise}`,
  );
}

/** Whether a row is pandas' `0,1,2…`, perhaps beside a few names. */
function countsColumns({ line, cells, kinds }: Row, below: Row[]): boolean {
  if (kinds.includes('real') || kinds.includes('vector')) return false;
  const numbers = cells.filter((_, i) => kinds[i] === 'integer').map(Number);
  if (numbers.length > 3 && numbers[0] > numbers[1]) numbers.reverse();
  if (numbers.some((number, i) => number !== numbers[0] + i) || (numbers[0] !== 0 && numbers[0] !== 1)) return false;

  const fractions = below.some((row) => row.kinds.includes('real') || row.kinds.includes('vector'));
  const named = cells.some(
    (cell, i) =>
      isNamed(cell, ID_NAMES) ||
      (!isData(kinds[i]) && below.some((row) => isData(row.kinds[i])) && (i === 0 || cell !== '')),
  );
  if (named || (cells[0] === '' && numbers[0] === 0)) return true;
  if (numbers[0] === 1) return fractions && numbers.length > 4;
  if (fractions ? numbers.length > 1 : numbers.length > 7) return true;
  if (below.length === 0) return false;
  throw ambiguousFile(
    `Line ${line} may be an item, or pandas' numbering of the columns. Give \`header\` as true or false.`,
  );
}
