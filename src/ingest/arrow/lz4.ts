const MAGIC = 0x184d2204;

/**
 * Decodes an LZ4 frame of `length` bytes, which is Feather's default compression. The decoder that Parquet uses takes
 * single blocks, and here a block may refer to those before it.
 */
export function decodeLz4Frame(frame: Uint8Array, length: number): Uint8Array {
  const input = Buffer.from(frame.buffer, frame.byteOffset, frame.length);
  if (input.readUInt32LE(0) !== MAGIC) throw new Error('a buffer is not an LZ4 frame');
  const flags = input[4];
  const output = new Uint8Array(length);
  let filled = 0;
  let at = 7 + (flags & 8 ? 8 : 0) + (flags & 1 ? 4 : 0);
  for (let word = input.readUInt32LE(at); word !== 0; word = input.readUInt32LE(at)) {
    const block = frame.subarray(at + 4, at + 4 + (word & 0x7fffffff));
    if (word >>> 31) {
      output.set(block, filled);
      filled += block.length;
    } else filled = decodeBlock(block, output, filled);
    at += 4 + block.length + (flags & 0x10 ? 4 : 0);
  }
  if (filled !== length) throw new Error('an LZ4 frame is not as long as it says');
  return output;
}

function decodeBlock(block: Uint8Array, output: Uint8Array, start: number): number {
  let to = start;
  let at = 0;
  const extended = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more && at < block.length; more = block[at++] === 255) length += block[at];
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = extended(token >> 4);
    if (at + literals > block.length || to + literals > output.length) throw new Error('an LZ4 block overruns');
    if (literals > 32) output.set(block.subarray(at, at + literals), to);
    else for (let i = 0; i < literals; i++) output[to + i] = block[at + i];
    at += literals;
    to += literals;
    if (at === block.length) break;
    const distance = block[at++] | (block[at++] << 8);
    const end = to + 4 + extended(token & 15);
    if (distance === 0 || distance > to || end > output.length) throw new Error('an LZ4 match lies outside its frame');
    for (; to < end; to++) output[to] = output[to - distance];
  }
  return to;
}
