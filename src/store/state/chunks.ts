import { readExactly } from '../items/io.js';
import type { Section } from './tree.js';

/** Checksumming this much holds the event loop for about a millisecond. */
const CHUNK_BYTES = 2 ** 20;

/** Views of `bytes` bytes of a buffer, in order. Without a buffer, each reuses the memory of the one before. */
export function* chunksOf(bytes: number, buffer?: ArrayBufferLike, offset = 0): Generator<Uint8Array> {
  const memory = buffer ?? new ArrayBuffer(Math.min(CHUNK_BYTES, bytes));
  for (let done = 0; done < bytes; done += CHUNK_BYTES) {
    yield new Uint8Array(memory, buffer ? offset + done : 0, Math.min(CHUNK_BYTES, bytes - done));
  }
}

/** A chunk is valid until the next one is asked for. */
export function* chunksOfSection(section: Section): Generator<Uint8Array> {
  if (ArrayBuffer.isView(section)) return yield* chunksOf(section.byteLength, section.buffer, section.byteOffset);
  let { position } = section;
  for (const chunk of chunksOf(section.bytes)) {
    readExactly(section.fd, chunk, position);
    position += chunk.length;
    yield chunk;
  }
}

export function sizeOfSection(section: Section): number {
  return ArrayBuffer.isView(section) ? section.byteLength : section.bytes;
}
