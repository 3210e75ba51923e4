// What a journal holds. Changes name items by id, so they can be replayed over any later items file.
import type { Head } from '../records.js';
import type { NewItem } from '../tail/tail.js';

/** One commit: the changes of one or more writes, which take effect together. */
export interface Entry extends Head {
  /** The revision of the entry before it, or 0. */
  previous: number;
  /** Each holds whole changes, and is small enough to handle in one turn of the event loop. */
  chunks: Buffer[];
}

/** An item to add or replace, or the id of one to remove. */
export type ItemChange = NewItem | string;

/*
 * A removal is u32 id bytes, u32 REMOVAL, and the id.
 * An item is u32 id bytes, u32 metadata bytes, the id, the metadata, f64 quality, and the float32 vector.
 */
const REMOVAL = 0xffff_ffff;
const CHUNK_BYTES = 2 ** 17;

function encode(change: ItemChange): Buffer {
  const item = typeof change === 'string' ? undefined : change;
  const id = item?.id ?? (change as string);
  const idBytes = Buffer.byteLength(id);
  const metadataBytes = item ? Buffer.byteLength(item.metadata) : 0;
  const textEnd = 8 + idBytes + metadataBytes;
  const bytes = Buffer.allocUnsafe(textEnd + (item ? 8 + item.vector.byteLength : 0));
  bytes.writeUInt32LE(idBytes, 0);
  bytes.writeUInt32LE(item ? metadataBytes : REMOVAL, 4);
  bytes.write(id, 8);
  if (!item) return bytes;
  bytes.write(item.metadata, 8 + idBytes);
  bytes.writeDoubleLE(item.quality, textEnd);
  bytes.set(new Uint8Array(item.vector.buffer, item.vector.byteOffset, item.vector.byteLength), textEnd + 8);
  return bytes;
}

/** Gathers changes into chunks. */
export class ChunkWriter {
  private readonly chunks: Buffer[] = [];
  private open: Buffer[] = [];
  private openBytes = 0;

  add(change: ItemChange): void {
    const bytes = encode(change);
    this.open.push(bytes);
    this.openBytes += bytes.length;
    if (this.openBytes >= CHUNK_BYTES) this.finish();
  }

  finish(): Buffer[] {
    if (this.openBytes > 0) this.chunks.push(Buffer.concat(this.open));
    this.open = [];
    this.openBytes = 0;
    return this.chunks;
  }
}

/** Every item is given the same vector, which the next one overwrites. */
export function* changesIn(chunk: Buffer, dimensions: number): Generator<ItemChange> {
  const vector = new Float32Array(dimensions);
  const vectorBytes = new Uint8Array(vector.buffer);
  for (let at = 0; at < chunk.length; ) {
    const idEnd = at + 8 + chunk.readUInt32LE(at);
    const metadataBytes = chunk.readUInt32LE(at + 4);
    const id = chunk.toString('utf8', at + 8, idEnd);
    if (metadataBytes === REMOVAL) {
      at = idEnd;
      yield id;
      continue;
    }
    const textEnd = idEnd + metadataBytes;
    at = textEnd + 8 + chunk.copy(vectorBytes, 0, textEnd + 8);
    yield { id, vector, quality: chunk.readDoubleLE(textEnd), metadata: chunk.toString('utf8', idEnd, textEnd) };
  }
}
