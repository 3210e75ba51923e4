// Passes over a whole table that look only at its quotes or backslashes, since one stray quote may be anywhere.
import { DppError } from '../../errors.js';
import { largestRecord, type ReadContext } from '../reader.js';
import { TextWindow } from '../window.js';
import { cellKind, isData } from './cells.js';
import { BACKSLASH, closingQuote, QUOTE } from './quotes.js';
import { SPACE, type Syntax } from './tokenizer.js';

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const NUMBER_LIST = /[[{][-+.,\deE ]*[\]}]/g;

/** How the quotes of a file look under one syntax. */
export interface QuoteSurvey {
  /** Quotes that a writer of this syntax would not have left: inside a bare cell, or never closed. */
  stray: number;
  /** Quoted cells that hold a delimiter or a line break, or a vector. */
  needed: number;
  /** Quoted cells that hold the delimiters of lines which are whole rows without them. */
  swallowing: number;
  /** Quoted cells that no writer had a reason to quote, unless it quotes all text. */
  needless: number;
  /** Other quoted cells, which some writers quote: for a comma, say, where tabs delimit. */
  excused: number;
}

/** Whether each line of `text` has `width` cells, with a number among them, if quotes are plain text. */
export function areWholeRows(text: string, delimiter: number, width: number): boolean {
  const separator = delimiter === SPACE ? / +/ : String.fromCharCode(delimiter);
  const lines = text.split(/\r\n?|\n/).filter((line) => line !== '');
  return lines.every((line) => {
    const cells = line.replace(NUMBER_LIST, '0').split(separator);
    return cells.length === width && cells.some((cell) => isData(cellKind(cell.trim())));
  });
}

export function surveyQuotes({ input, limits }: ReadContext, syntax: Syntax, width: number): QuoteSurvey {
  const survey = { stray: 0, needed: 0, swallowing: 0, needless: 0, excused: 0 };
  const { delimiter } = syntax;
  const window = new TextWindow(input.preview(), largestRecord(limits));
  const extend = (): boolean => {
    try {
      return window.extend();
    } catch (error) {
      if (error instanceof DppError && error.code === 'too_large') return false;
      throw error;
    }
  };

  for (let more = extend(); more; ) {
    const { bytes } = window;
    // Whole lines only, so that what is around a quote is in view.
    const end = window.complete ? bytes.length : Math.max(bytes.lastIndexOf(LINE_FEED), bytes.lastIndexOf(RETURN)) + 1;
    const isEdge = (from: number, step: number): boolean => {
      let at = from;
      while (delimiter !== SPACE && bytes[at] === SPACE) at += step;
      return at < 0 || at >= bytes.length || bytes[at] === delimiter || isLineEnd(bytes[at]);
    };
    let unclosed = -1;
    let next = window.at;
    for (let open = bytes.indexOf(QUOTE, next); open >= 0 && open < end; open = bytes.indexOf(QUOTE, next)) {
      const close = isEdge(open - 1, -1) ? closingQuote(bytes, open, syntax) : open;
      if (!window.complete && (close < 0 || close >= end)) {
        unclosed = open;
        break;
      }
      const closes = close > open && isEdge(close + 1, 1);
      survey[closes ? judge(bytes, open, close, delimiter, width) : 'stray'] += 1;
      next = (closes ? close : open) + 1;
    }
    window.at = unclosed < 0 ? end : Math.max(next, lineStart(bytes, unclosed));
    more = extend();
    if (!more && unclosed >= 0) survey.stray++;
  }
  return survey;
}

const isLineEnd = (byte: number): boolean => byte === LINE_FEED || byte === RETURN;

function lineStart(bytes: Buffer, from: number): number {
  let at = from;
  while (at > 0 && !isLineEnd(bytes[at - 1])) at--;
  return at;
}

function judge(bytes: Buffer, open: number, close: number, delimiter: number, width: number): keyof QuoteSurvey {
  if (
    bytes[open + 1] === 0x5b &&
    bytes[close - 1] === 0x5d &&
    /^[-\d[ ]\S*[.,\d]/.test(bytes.toString('latin1', open + 2, open + 8))
  ) {
    return 'needed';
  }
  const cell = bytes.toString('latin1', open + 1, close);
  if (!cell.includes(String.fromCharCode(delimiter)) && !/[\r\n]/.test(cell)) {
    return /^$|^ | $|[",;]/.test(cell) ? 'excused' : 'needless';
  }
  let end = close;
  while (end < bytes.length && !isLineEnd(bytes[end])) end++;
  return areWholeRows(bytes.toString('latin1', lineStart(bytes, open), end), delimiter, width)
    ? 'swallowing'
    : 'needed';
}

/** How the backslashes of a file look as the escapes of PostgreSQL's COPY. */
export function surveyEscapes({ input }: ReadContext): { nulls: number; escapes: number; others: number } {
  const survey = { nulls: 0, escapes: 0, others: 0 };
  const count = (byte: number): void => {
    const letter = String.fromCharCode(byte);
    survey[letter === 'N' || letter === '.' ? 'nulls' : 'bfnrtv\\'.includes(letter) ? 'escapes' : 'others']++;
  };
  let pending = false;
  for (const block of input.preview().passingBlocks()) {
    if (pending) count(block[0]);
    let at: number = block.indexOf(BACKSLASH, pending ? 1 : 0);
    for (; at >= 0 && at + 1 < block.length; at = block.indexOf(BACKSLASH, at + 2)) count(block[at + 1]);
    pending = at >= 0;
    if (survey.others > 0) break;
  }
  return survey;
}
