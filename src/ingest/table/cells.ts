import type { DecimalMark } from '../options.js';
import { looksLikeVector } from '../text/vector-text.js';

/** How a file writes numbers. */
export interface Locale {
  decimal: DecimalMark;
  /** Whether the file or the user showed it, so that `1,234` has one meaning. */
  certain: boolean;
}

export type CellKind = 'missing' | 'integer' | 'real' | 'vector' | 'text';

const MISSING = /^(|nan|na|n\/a|<na>|nat|null|none|\\N|#[a-z/0]+[!?]|#n\/a|[-+]?inf(inity)?)$/i;
const PLAIN = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i;
const GROUPED = /^[-+]?[1-9]\d{0,2}([.,' \u2019])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
/** `1,234` and `1.234` are each a fraction or a thousand. */
const EITHER = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

export const isMissing = (text: string): boolean => MISSING.test(text);

export const markOf = (decimal: DecimalMark): string => (decimal === 'comma' ? ',' : '.');

/** The decimal mark that a cell proves, if any. */
export function provenMark(text: string): DecimalMark | undefined {
  if (!PLAIN.test(text) || EITHER.test(text)) return undefined;
  return text.includes(',') ? 'comma' : text.includes('.') ? 'point' : undefined;
}

export const isEither = (text: string): boolean => EITHER.test(text);

/** A number as a spreadsheet shows it, or NaN. */
export function parseCell(cell: string, { decimal, certain }: Locale): number {
  const text = /^[-+]?[.\d]*$/.test(cell) ? cell : tidy(cell);
  if (EITHER.test(text) && !text.includes(markOf(decimal)))
    return certain ? Number(text.replace(/[.,]/, '')) : Number.NaN;
  if (PLAIN.test(text)) return Number(text.replace(',', '.'));
  const separator = GROUPED.exec(text)?.[1];
  return separator ? Number(text.replaceAll(separator, '').replace(',', '.')) : Number.NaN;
}

/** Typographic digits, spaces and minus signs, and the two ways that accountants write a negative number. */
function tidy(cell: string): string {
  if (cell.length > 400) return '';
  return cell
    .replace(/[\uff0b-\uff19\u00a0\u202f]/g, (character) => character.normalize('NFKC'))
    .trim()
    .replace('−', '-')
    .replace(/^\(([\d.,]+)\)$|^([\d.,]+)-$/, '-$1$2');
}

export function cellKind(text: string): CellKind {
  if (PLAIN.test(text)) return /[.,e]/i.test(text) ? 'real' : 'integer';
  if (MISSING.test(text)) return 'missing';
  if (!/^\(.*,/.test(text) && !Number.isNaN(parseCell(text, { decimal: 'point', certain: true }))) return 'real';
  return looksLikeVector(text) ? 'vector' : 'text';
}

export const isData = (kind: CellKind): boolean => kind === 'integer' || kind === 'real' || kind === 'vector';

/** The digits of a whole number that is written as a float: pandas' `12.0`, or numpy.savetxt's `1.200000000000000000e+01`. */
export function wholeDigits(text: string): string | undefined {
  if (/^\d+[.,]0$/.test(text)) return text.slice(0, -2);
  return /^\d\.\d{18}e\+\d\d$/.test(text) && Number.isSafeInteger(Number(text)) ? String(Number(text)) : undefined;
}
