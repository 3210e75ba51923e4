import { isUtf8 } from 'node:buffer';
import { DppError } from '../errors.js';
import { parseJson } from '../ingest/json/parse.js';

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');

const LONG_INTEGER = /[[:,]\s*-?\d{16}/;

/** `JSON.parse` makes `__proto__` an ordinary key, so such keys stay data. */
export function parseJsonBody(body: Uint8Array, maxNesting: number): unknown {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  if (bytes.length === 0) return undefined;
  if (!isUtf8(bytes)) throw new DppError('invalid_request', 'The body is not UTF-8 text. Send uncompressed JSON.');
  if (maxNesting < Infinity) checkNesting(bytes, maxNesting);
  const text = bytes.toString().replace(/^\uFEFF/, '');
  try {
    const value = JSON.parse(text);
    if (LONG_INTEGER.test(text)) keepDigits(value, parseJson(text));
    return value;
  } catch (error) {
    throw new DppError('invalid_request', `The body is not valid JSON: ${(error as Error).message}.`);
  }
}

/** In metadata and filters an integer too long for a double becomes the string of its digits, as in an upload. */
function keepDigits(rounded: unknown, exact: unknown): void {
  if (typeof rounded !== 'object' || rounded === null || typeof (rounded as unknown[])[0] === 'number') return;
  const [target, source] = [rounded, exact] as Record<string, unknown>[];
  for (const key of Object.keys(target)) {
    if (key === 'metadata' || key === 'filter') target[key] = source[key];
    else keepDigits(target[key], source[key]);
  }
}

/** Runs on the bytes, since parsing a body that is all brackets takes many times its size in memory. */
function checkNesting(bytes: Buffer, limit: number): void {
  let depth = 0;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte === QUOTE) {
      for (i++; i < bytes.length && bytes[i] !== QUOTE; i++) if (bytes[i] === BACKSLASH) i++;
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      depth--;
    } else if ((byte === OPEN_LIST || byte === OPEN_OBJECT) && ++depth > limit) {
      throw new DppError('invalid_request', `The body is nested more than ${limit} deep at byte ${i}. Flatten it.`);
    }
  }
}
