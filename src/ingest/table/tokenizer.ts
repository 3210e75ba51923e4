import { invalidFile } from '../reader.js';
import { scanNumber } from '../text/number.js';
import type { TextWindow } from '../window.js';
import { closingQuote, QUOTE, type QuoteSyntax, unquote } from './quotes.js';

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
export const TAB = 0x09;
export const SPACE = 0x20;
const OUT_OF_VIEW = -1;

export interface Syntax extends QuoteSyntax {
  /** A byte. A space stands for any run of spaces. */
  delimiter: number;
  /** The byte of the decimal mark. */
  mark: number;
}

/**
 * Splits delimited text into rows (RFC 4180, with any line ends) and reads plain numbers in the same pass. General
 * CSV parsers make a string of every cell, which is most of the work in a file that is all numbers.
 */
export class Tokenizer {
  /** Of the current row. */
  width = 0;
  line = 0;
  /** Each cell's value if it is a plain number, else NaN. Precise to float32. */
  numbers = new Float64Array(256);
  /** Where each cell starts and ends. */
  private bounds = new Int32Array(512);
  private innerLines = 0;
  private rowStart = 0;
  /** Copied out of `syntax`, whose varying shape would make this read slow, and it is read for every cell. */
  private readonly delimiter: number;
  /** The first cell that spans lines, or −1. */
  brokenCell = -1;

  constructor(
    private readonly window: TextWindow,
    private readonly syntax: Syntax,
  ) {
    this.delimiter = syntax.delimiter;
  }

  /** Moves to the next row that is not blank. Returns false at the end of the file. */
  next(): boolean {
    const { window } = this;
    while (window.at < window.bytes.length || window.extend()) {
      let end = this.split();
      while (end === OUT_OF_VIEW) {
        if (!window.extend())
          throw invalidFile(`The file is cut off, or a quote is not closed, in line ${window.line}.`);
        end = this.split();
      }
      this.line = window.line;
      window.line += 1 + this.innerLines;
      this.rowStart = window.at;
      window.at = end;
      if (!this.isBlankFrom(0)) return true;
    }
    return false;
  }

  /** A cell as the file has it. */
  raw(cell: number, lastCell = cell): string {
    return this.window.bytes.toString('utf8', this.bounds[2 * cell], this.bounds[2 * lastCell + 1]);
  }

  /** A cell without its quotes, or else without the spaces around it. */
  text(cell: number): string {
    if (cell >= this.width) return '';
    return unquote(this.raw(cell).trim(), this.syntax);
  }

  /** The white space before the row's first cell. */
  indent(): string {
    return this.window.bytes.toString('latin1', this.rowStart, this.bounds[0]);
  }

  isEmpty(cell: number): boolean {
    return cell >= this.width || this.bounds[2 * cell] === this.bounds[2 * cell + 1];
  }

  isBlankFrom(first: number): boolean {
    for (let cell = first; cell < this.width; cell++) {
      if (!Number.isNaN(this.numbers[cell]) || this.text(cell) !== '') return false;
    }
    return true;
  }

  /** Returns where the row ends. */
  private split(): number {
    const { bytes, complete } = this.window;
    const { delimiter, mark } = this.syntax;
    const end = bytes.length;
    let { at } = this.window;
    this.width = 0;
    this.innerLines = 0;
    this.brokenCell = -1;
    for (let cell = 0; ; cell++) {
      while (at < end && (bytes[at] === SPACE || (bytes[at] === TAB && delimiter === SPACE))) at++;
      if (cell === this.numbers.length) this.grow();
      const start = at;
      at = scanNumber(bytes, start, end, mark, this.numbers, cell);
      if (at === start || !this.endsCell(at)) {
        this.numbers[cell] = Number.NaN;
        at = this.endOfText(start);
        if (at === OUT_OF_VIEW) return at;
        if (this.innerLines > 0 && this.brokenCell < 0) this.brokenCell = cell;
      }
      this.bounds[2 * cell] = start;
      this.bounds[2 * cell + 1] = at;
      if (at > start || delimiter !== SPACE) this.width = cell + 1;
      if (at === end) return complete ? end : OUT_OF_VIEW;
      const byte = bytes[at++];
      if (byte === LINE_FEED) return at;
      if (byte !== RETURN) continue;
      if (at === end) return complete ? end : OUT_OF_VIEW;
      return bytes[at] === LINE_FEED ? at + 1 : at;
    }
  }

  private endsCell(at: number): boolean {
    const { bytes } = this.window;
    if (at >= bytes.length) return true;
    const byte = bytes[at];
    const { delimiter } = this;
    return byte === delimiter || byte === LINE_FEED || byte === RETURN || (byte === TAB && delimiter === SPACE);
  }

  private endOfText(start: number): number {
    const first = this.window.bytes[start];
    const { quoting } = this.syntax;
    if (quoting) {
      // Where the closing quote or bracket does not end the cell, the opening one was only a character.
      const end =
        first === QUOTE && (quoting === 'doubled' || quoting === 'backslash')
          ? this.endOfQuoted(start)
          : (first | 0x20) === 0x7b
            ? this.endOfList(start)
            : undefined;
      if (end !== undefined) return end;
    }
    let at = start;
    while (!this.endsCell(at)) at++;
    return at;
  }

  private endOfQuoted(start: number): number | undefined {
    const { bytes } = this.window;
    const close = closingQuote(bytes, start, this.syntax);
    if (close < 0) return OUT_OF_VIEW;
    let end = close + 1;
    while (!this.endsCell(end) && bytes[end] === SPACE) end++;
    if (!this.endsCell(end)) return undefined;
    let lines = 0;
    for (let at = start; at < close; at++) {
      if (bytes[at] <= RETURN && (bytes[at] === LINE_FEED || (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED)))
        lines++;
    }
    this.innerLines += lines;
    return end;
  }

  /** `[0.1,0.2]` or `{0.1,0.2}` without quotes, as a script that joins strings writes it. */
  private endOfList(start: number): number | undefined {
    const { bytes } = this.window;
    let at = start + 1;
    while (at < bytes.length && IN_LIST[bytes[at]] === 1) at++;
    return bytes[at] === bytes[start] + 2 && this.endsCell(at + 1) ? at + 1 : undefined;
  }

  private grow(): void {
    const { numbers, bounds } = this;
    this.numbers = new Float64Array(2 * numbers.length);
    this.numbers.set(numbers);
    this.bounds = new Int32Array(2 * bounds.length);
    this.bounds.set(bounds);
  }
}

const IN_LIST = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[-+.,\deE ]/.test(String.fromCharCode(byte))));
