import type { Field } from '../fields/field.js';
import { parseLiteral } from '../json/parse.js';
import { show } from '../validate.js';
import { isEither, isMissing, type Locale, parseCell } from './cells.js';
import { isCode } from './columns.js';
import type { Row } from './sample.js';

/** Gives a cell's value as metadata, or undefined where it has none. */
export type Converter = (cell: string, line: number) => unknown;

/** Types a column by its sampled cells. A later cell that does not fit stays text, and the first such is reported. */
export function converterFor(field: Field, data: Row[], locale: Locale, warn: (warning: string) => void): Converter {
  const cells = data.map((row) => row.cells[field.position] ?? '').filter((cell) => !isMissing(cell));
  // Prices are numbers too, as long as they are in one currency.
  const currencies = new Set(cells.flatMap((cell) => cell.match(/\p{Sc}/u) ?? []));
  const [currency] = currencies.size === 1 ? currencies : [];
  const toNumber = (cell: string): number | undefined => {
    const value = isCode(cell) ? Number.NaN : parseCell(currency ? cell.replace(currency, '') : cell, locale);
    return Number.isFinite(value) ? value : undefined;
  };

  function typed(type: string, convert: (cell: string) => unknown): Converter {
    let warned = false;
    return (cell, line) => {
      if (isMissing(cell)) return undefined;
      const value = convert(cell);
      if (value === undefined && !warned) {
        warned = true;
        warn(`The column ${show(field.name)} holds ${type}, but ${show(cell)} in line ${line} is kept as text.`);
      }
      return value ?? cell;
    };
  }

  const doubtful = locale.certain ? undefined : fractionOrThousands(cells);
  if (doubtful) {
    warn(`${show(doubtful)} in the column ${show(field.name)} may be a fraction or thousands. \`decimal\` settles it.`);
  }

  if (cells.length === 0) return (cell) => (isMissing(cell) ? undefined : (toNumber(cell) ?? toBoolean(cell) ?? cell));
  const mostly = (convert: (cell: string) => unknown): boolean =>
    2 * cells.filter((cell) => convert(cell) !== undefined).length > cells.length;
  if (!cells.some(isCode) && mostly(toNumber)) return typed('numbers', toNumber);
  if (mostly(toBoolean)) return typed('true and false', toBoolean);
  if (mostly(toCollection)) return typed('lists or objects', toCollection);
  return (cell) => (cell === '' ? undefined : cell);
}

/** A cell such as `1.400` among counts such as `700`, or `1,400` where nothing shows what the comma means. */
function fractionOrThousands(cells: string[]): string | undefined {
  const others = cells.filter((cell) => !isEither(cell));
  if (!others.every((cell) => /^-?\d{1,3}$/.test(cell))) return undefined;
  return cells.find((cell) => isEither(cell) && (others.length > 0 || cell.includes(',')));
}

function toBoolean(cell: string): boolean | undefined {
  return /^true$/i.test(cell) ? true : /^false$/i.test(cell) ? false : undefined;
}

function toCollection(cell: string): unknown {
  const value = parseLiteral(cell);
  return value === cell ? undefined : value;
}
