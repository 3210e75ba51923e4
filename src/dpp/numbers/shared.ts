import { largeBuffer } from '../../linalg/large-buffer.js';

type ArrayType<T> = { new (buffer: ArrayBufferLike): T; new (length: number): T; BYTES_PER_ELEMENT: number };

/** Below this, copying an array to another thread is cheaper than mapping shared memory for it. */
const SHARED_BYTES = 32 * 1024;

/** A zeroed array that is cheap to hand to another thread. */
export function shareable<T>(Type: ArrayType<T>, length: number): T {
  const bytes = length * Type.BYTES_PER_ELEMENT;
  return bytes < SHARED_BYTES ? new Type(length) : new Type(largeBuffer(bytes));
}

/** A copy that outlives the workspace. */
export function kept(values: ArrayLike<number>): Float64Array {
  const copy = shareable<Float64Array>(Float64Array, values.length);
  copy.set(values);
  return copy;
}
