import { backend } from './backend.js';

/** From this size on, glibc gives a buffer a mapping of its own, so the advice ends when the buffer does. */
const LEAST_BYTES = 2 ** 25;

/**
 * Zeroed shared memory for an array that will be filled, and then read at random or at length. Where the native kernels
 * serve, a large one asks for huge pages, which spares most page faults and misses of the address cache (TLB).
 */
export function largeBuffer(bytes: number): SharedArrayBuffer {
  const buffer = new SharedArrayBuffer(bytes);
  if (bytes >= LEAST_BYTES) backend().adviseHugePages?.(new Uint8Array(buffer, 0, 1), bytes);
  return buffer;
}
