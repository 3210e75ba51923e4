// Two files of a form travel as one: the first, the second, and a trailer. A lone file has no trailer, so nothing
// need be known of a second file while the first is being passed on.
import type { Input } from '../input.js';

const MAGIC = Buffer.from('\0dpp-server:pair\0', 'latin1');
/** The length of the first file in six bytes, and whether it holds the labels. */
const TRAILER_BYTES = 7 + MAGIC.length;

export function pairTrailer(firstBytes: number, labelsFirst: boolean): Buffer {
  const trailer = Buffer.concat([Buffer.alloc(7), MAGIC]);
  trailer.writeUIntLE(firstBytes, 0, 6);
  trailer[6] = Number(labelsFirst);
  return trailer;
}

/** The files of an upload, the one that should hold the vectors first. */
export function splitPair(upload: Input): Input[] {
  const end = upload.size - TRAILER_BYTES;
  const trailer = upload.peek(Math.max(0, end), TRAILER_BYTES);
  if (!trailer.subarray(7).equals(MAGIC) || trailer.readUIntLE(0, 6) > end) return [upload];
  const middle = trailer.readUIntLE(0, 6);
  const files = [upload.slice(0, middle), upload.slice(middle, end)];
  return trailer[6] ? files.reverse() : files;
}
