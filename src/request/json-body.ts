import { isUtf8 } from 'node:buffer';
import { DppError } from '../errors.js';

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');

/** `JSON.parse` makes `__proto__` an ordinary key, so such keys stay data. */
export function parseJsonBody(body: Uint8Array, maxNesting: number): unknown {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  if (bytes.length === 0) return undefined;
  if (!isUtf8(bytes)) throw new DppError('invalid_request', 'The body is not UTF-8 text. Send uncompressed JSON.');
  if (maxNesting < Infinity) checkNesting(bytes, maxNesting);
  const text = bytes.toString();
  try {
    return JSON.parse(text.startsWith('\uFEFF') ? text.slice(1) : text);
  } catch (error) {
    throw new DppError('invalid_request', `The body is not valid JSON: ${(error as Error).message}.`);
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
