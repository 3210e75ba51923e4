import type { Quoting } from '../options.js';

export const QUOTE = 0x22;
export const BACKSLASH = 0x5c;

export interface QuoteSyntax {
  /** Without it, neither quotes nor brackets hold a cell together. */
  quoting?: Quoting;
  /** With `backslash`: a backslash is not itself escaped, as R writes it. */
  loneBackslashes?: boolean;
}

const POSTGRES_ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** The quote that closes the one at `open`, or −1. */
export function closingQuote(bytes: Buffer, open: number, { quoting, loneBackslashes }: QuoteSyntax): number {
  let close = bytes.indexOf(QUOTE, open + 1);
  if (quoting !== 'backslash') {
    while (close >= 0 && bytes[close + 1] === QUOTE) close = bytes.indexOf(QUOTE, close + 2);
    return close;
  }
  for (; close >= 0; close = bytes.indexOf(QUOTE, close + 1)) {
    let run = 0;
    while (bytes[close - run - 1] === BACKSLASH) run++;
    if (loneBackslashes ? run === 0 : run % 2 === 0) break;
  }
  return close;
}

export const isQuoted = (cell: string): boolean => cell.length > 1 && cell[0] === '"' && cell.endsWith('"');

/** The text that a cell stands for. */
export function unquote(cell: string, { quoting, loneBackslashes }: QuoteSyntax): string {
  if (quoting === 'doubled') return isQuoted(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell;
  if (quoting === 'backslash') {
    return isQuoted(cell) ? cell.slice(1, -1).replace(loneBackslashes ? /\\(")/g : /\\(["\\])/g, '$1') : cell;
  }
  if (quoting !== 'postgres' || !cell.includes('\\')) return cell;
  return cell === '\\N' ? '' : cell.replace(/\\(.)/g, (_, letter: string) => POSTGRES_ESCAPES[letter] ?? letter);
}
