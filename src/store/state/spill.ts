import { type FileHandle, open, rm } from 'node:fs/promises';
import type { OnDisk } from '../../dpp/state/bulk.js';
import { chunksOfSection } from './chunks.js';
import { bulkOf } from './tree.js';

/** A nameless file that takes the bulk arrays of a preparation's shards as they finish, so that they never pile up. */
export class Spill {
  private end = 0;

  private constructor(readonly file: FileHandle) {}

  /** The space is given back when `file` is closed. */
  static async open(scratchPath: string): Promise<Spill> {
    const file = await open(scratchPath, 'wx+');
    await rm(scratchPath);
    return new Spill(file);
  }

  /** Moves the bulk arrays in `value` to the file, in place, and resolves to their size. Calls may overlap. */
  async take(value: unknown): Promise<number> {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return 0;
    const bulk = bulkOf(value);
    if (!bulk) {
      let bytes = 0;
      for (const member of Object.values(value)) bytes += await this.take(member);
      return bytes;
    }
    if (!ArrayBuffer.isView(bulk)) return 0;
    const type = bulk instanceof Float32Array ? 'Float32Array' : 'Float64Array';
    const place: OnDisk = { fd: this.file.fd, position: this.end, bytes: bulk.byteLength, type };
    this.end += place.bytes;
    let { position } = place;
    for (const chunk of chunksOfSection(bulk)) {
      for (let done = 0; done < chunk.length; ) {
        done += (await this.file.write(chunk, done, chunk.length - done, position + done)).bytesWritten;
      }
      position += chunk.length;
    }
    Object.assign(value, { bulk: place });
    return place.bytes;
  }
}
