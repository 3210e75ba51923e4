// Finds where a JSON value or a comment ends, without parsing it.
import { invalidFile } from '../reader.js';
import type { TextWindow } from '../window.js';

export const LINE_FEED = 0x0a;
const QUOTE = 0x22;
const COMMA = 0x2c;
export const SLASH = 0x2f;
const STAR = 0x2a;
const COLON = 0x3a;
const BACKSLASH = 0x5c;

/** Where the value at `window.at` ends, or −1 if that is out of view. Adds the lines of a value that it finds to `window.line`. */
export function endOfValue(window: TextWindow, deepest: number): number {
  const { bytes, at, complete } = window;
  let depth = 0;
  let lines = 0;
  for (let i = at; i < bytes.length; i++) {
    const byte = bytes[i];
    // Digits, minus signs and points are most of a file.
    if (byte > COMMA && byte < COLON && byte !== SLASH) continue;
    if (byte === SLASH) {
      if (depth === 0) return i;
      const last = endOfComment(bytes, i, complete);
      if (last < 0) return -1;
      for (; i < last; i++) if (bytes[i] === LINE_FEED) lines++;
    } else if (byte === QUOTE) {
      for (i++; i < bytes.length && bytes[i] !== QUOTE; i++) if (bytes[i] === BACKSLASH) i++;
      if (i >= bytes.length) return -1;
      if (depth === 0) return i + 1;
    } else if ((byte | 0x20) === 0x7b) {
      // Setting the bit 0x20 turns [ into { and ] into }.
      if (++depth > deepest) throw invalidFile(`The value at line ${window.line + lines} is nested too deeply.`);
    } else if ((byte | 0x20) === 0x7d) {
      if (depth === 0) return i;
      if (--depth > 0) continue;
      window.line += lines;
      return i + 1;
    } else if (depth === 0 && (byte === COMMA || byte <= 0x20)) return i;
    else if (byte === LINE_FEED) lines++;
  }
  return depth === 0 && complete ? bytes.length : -1;
}

/** The last byte of the comment at `start`, `start` itself if none is there, or −1 if it ends out of view. */
export function endOfComment(bytes: Buffer, start: number, complete: boolean): number {
  if (bytes[start + 1] === STAR) {
    const close = bytes.indexOf('*/', start + 2);
    return close < 0 ? -1 : close + 1;
  }
  if (bytes[start + 1] !== SLASH) return start + 1 < bytes.length || complete ? start : -1;
  const end = bytes.indexOf(LINE_FEED, start);
  return end >= 0 ? end - 1 : complete ? bytes.length - 1 : -1;
}
