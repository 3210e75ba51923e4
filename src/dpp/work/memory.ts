/** About what V8 spends on an object, and on each of its members. */
const OBJECT_BYTES = 64;
const MEMBER_BYTES = 16;

/** The memory that plain data keeps alive. A view keeps its whole buffer, which is counted once. */
export function sizeOf(value: unknown, seen: Set<unknown> = new Set()): number {
  if (typeof value === 'string') return MEMBER_BYTES + 2 * value.length;
  if (typeof value !== 'object' || value === null || seen.has(value)) return 0;
  seen.add(value);
  if (ArrayBuffer.isView(value)) return OBJECT_BYTES + sizeOf(value.buffer, seen);
  if (value instanceof ArrayBuffer || value instanceof SharedArrayBuffer) return OBJECT_BYTES + value.byteLength;
  let bytes = OBJECT_BYTES;
  for (const member of Array.isArray(value) ? value : Object.values(value))
    bytes += MEMBER_BYTES + sizeOf(member, seen);
  return bytes;
}
