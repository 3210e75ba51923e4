import { isUtf8 } from 'node:buffer';
import type { DppError } from '../../errors.js';
import { invalidFile } from '../reader.js';
import { show } from '../validate.js';
import type { TextWindow } from '../window.js';

const LINE_FEED = 0x0a;
const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const BACKSLASH = 0x5c;

/** Cuts a JSON text into values without parsing them, so that only one item at a time is in memory. */
export class JsonCursor {
  constructor(
    private readonly window: TextWindow,
    private readonly deepest: number,
  ) {}

  get line(): number {
    return this.window.line;
  }

  /** The next character that is not white space, or '' at the end of the file. */
  peek(): string {
    const { window } = this;
    do {
      for (; window.at < window.bytes.length; window.at++) {
        const byte = window.bytes[window.at];
        if (byte === LINE_FEED) window.line++;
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
  value(parse: (text: string) => unknown = JSON.parse): unknown {
    this.peek();
    const { line } = this;
    const text = this.text();
    try {
      return parse(text);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      throw invalidFile(`The value that starts at line ${line} is not valid JSON: ${error.message}`);
    }
  }

  private *sequence(open: string, close: string): Generator<void> {
    this.expect(open);
    if (this.accept(close)) return;
    do yield;
    while (this.accept(','));
    this.expect(close, `"," or "${close}"`);
  }

  private text(): string {
    const { window, line } = this;
    let end = this.findEnd();
    while (end < 0) {
      if (!window.extend()) throw invalidFile(`The file is cut off inside the value that starts at line ${line}.`);
      end = this.findEnd();
    }
    if (end === window.at) throw this.unexpected('a value');
    const bytes = window.bytes.subarray(window.at, end);
    if (!isUtf8(bytes)) throw invalidFile(`The value that starts at line ${line} is not valid UTF-8.`);
    window.at = end;
    return bytes.toString();
  }

  /** Where the next value ends, or −1 if that is out of view. Counts the lines of a value that it finds. */
  private findEnd(): number {
    const { bytes, at, complete } = this.window;
    let depth = 0;
    let lines = 0;
    for (let i = at; i < bytes.length; i++) {
      const byte = bytes[i];
      if (byte > COMMA && byte < COLON) continue;
      if (byte === QUOTE) {
        for (i++; i < bytes.length && bytes[i] !== QUOTE; i++) if (bytes[i] === BACKSLASH) i++;
        if (i >= bytes.length) return -1;
        if (depth === 0) return i + 1;
      } else if ((byte | 0x20) === 0x7b) {
        // The bit 0x20 is all that tells a brace from a bracket.
        if (++depth > this.deepest) throw invalidFile(`The value at line ${this.line + lines} is nested too deeply.`);
      } else if ((byte | 0x20) === 0x7d) {
        if (depth === 0) return i;
        if (--depth > 0) continue;
        this.window.line += lines;
        return i + 1;
      } else if (depth === 0 && (byte === COMMA || byte <= 0x20)) return i;
      else if (byte === LINE_FEED) lines++;
    }
    return depth === 0 && complete ? bytes.length : -1;
  }
}
