import type { DppError } from '../../errors.js';
import type { Limits } from '../../limits.js';
import type { Input } from '../input.js';
import { invalidFile, largestRecord } from '../reader.js';
import { show } from '../validate.js';
import { TextWindow } from '../window.js';
import { parseJson, withoutComments } from './parse.js';
import { endOfComment, endOfValue, LINE_FEED, SLASH } from './scan.js';

/** An item's own level, and those of what wraps it. */
const LEVELS_AROUND_METADATA = 4;

/** A place in the file. */
export interface Mark {
  offset: number;
  line: number;
}

/** Cuts a JSON text into values without parsing them, so that only one item at a time is in memory. */
export class JsonCursor {
  private window!: TextWindow;
  private readonly deepest: number;

  constructor(
    private readonly input: Input,
    private readonly limits: Limits,
    mark: Mark = { offset: 0, line: 1 },
  ) {
    this.deepest = limits.nesting + LEVELS_AROUND_METADATA;
    this.seek(mark);
  }

  mark(): Mark {
    return { offset: this.window.offset, line: this.line };
  }

  seek({ offset, line }: Mark): void {
    this.window = new TextWindow(this.input, largestRecord(this.limits), offset);
    this.window.line = line;
  }

  /** A second cursor, at `mark`. */
  fork(mark: Mark): JsonCursor {
    return new JsonCursor(this.input, this.limits, mark);
  }

  /** A second cursor, to look ahead from here. */
  preview(): JsonCursor {
    return new JsonCursor(this.input.preview(), this.limits, this.mark());
  }

  /** The line of the next value. */
  nextLine(): number {
    this.peek();
    return this.line;
  }

  /** The first bytes of the next value, and perhaps of what follows it. */
  head(length = 256): string {
    this.peek();
    return withoutComments(this.input.peek(this.window.offset, length).toString());
  }

  /** Passes over the next value, however large, and returns how many elements or members it has. */
  skip(levels = 3): number {
    const first = this.peek();
    let length = 0;
    if (first !== '[' && first !== '{') this.value();
    else if (levels === 0) this.cut();
    else {
      for (const _ of first === '[' ? this.elements() : this.keys()) {
        // An element of an array is no larger than an item, so it fits in the window. A member of an object may not.
        this.skip(first === '[' ? 0 : levels - 1);
        length++;
      }
    }
    return length;
  }

  get line(): number {
    return this.window.line;
  }

  /** The next character that is not white space or in a comment, or '' at the end of the file. */
  peek(): string {
    const { window } = this;
    do {
      for (; window.at < window.bytes.length; window.at++) {
        const byte = window.bytes[window.at];
        if (byte === LINE_FEED) window.line++;
        else if (byte === SLASH && this.passComment()) continue;
        else if (byte !== 0x20 && byte !== 0x0d && byte !== 0x09) return String.fromCharCode(byte);
      }
    } while (window.extend());
    return '';
  }

  accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.window.at++;
    return true;
  }

  expect(character: string, wanted = `"${character}"`): void {
    if (!this.accept(character)) throw this.unexpected(wanted);
  }

  unexpected(wanted: string): DppError {
    if (this.peek() === '')
      return invalidFile(`The file is cut off at line ${this.line}, where ${wanted} should follow.`);
    const found = this.window.bytes.toString('utf8', this.window.at, this.window.at + 20);
    return invalidFile(`Line ${this.line} is not valid JSON: expected ${wanted} but found ${show(found)}.`);
  }

  /** Stops at each element of an array, for the caller to consume. */
  *elements(): Generator<void> {
    yield* this.sequence('[', ']');
  }

  /** Gives each key of an object, and stops at its value for the caller to consume. */
  *keys(): Generator<string> {
    for (const _ of this.sequence('{', '}')) {
      if (this.peek() !== '"') throw this.unexpected('a key in double quotes');
      const key = this.value() as string;
      this.expect(':');
      yield key;
    }
  }

  /** Parses the next value. */
  value(): unknown {
    const line = this.nextLine();
    const text = this.cut().toString();
    try {
      return parseJson(text);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      throw invalidFile(`The value that starts at line ${line} is not valid JSON: ${error.message}`);
    }
  }

  private *sequence(open: string, close: string): Generator<void> {
    this.expect(open);
    if (this.accept(close)) return;
    do yield;
    while (this.accept(',') && this.peek() !== close);
    this.expect(close, `"," or "${close}"`);
  }

  /** Moves to the last byte of a comment, if one begins here. */
  private passComment(): boolean {
    const { window } = this;
    let last = endOfComment(window.bytes, window.at, window.complete);
    while (last < 0 && window.extend()) last = endOfComment(window.bytes, window.at, window.complete);
    if (last <= window.at) return false;
    for (; window.at < last; window.at++) if (window.bytes[window.at] === LINE_FEED) window.line++;
    return true;
  }

  private cut(): Buffer {
    const { window, line } = this;
    let end = endOfValue(window, this.deepest);
    while (end < 0) {
      if (!window.extend()) throw invalidFile(`The file is cut off inside the value that starts at line ${line}.`);
      end = endOfValue(window, this.deepest);
    }
    if (end === window.at) throw this.unexpected('a value');
    const bytes = window.bytes.subarray(window.at, end);
    window.at = end;
    return bytes;
  }
}
