import { closeSync } from 'node:fs';
import { DppError } from '../errors.js';
import { writeExactly } from '../store/items/io.js';
import { openScratch } from '../store/items/scratch.js';
import { Input } from './input.js';

export function tooLargeUnpacked(limit: number): DppError {
  return new DppError('too_large', `Once unpacked, the file is larger than the limit of ${limit} bytes.`);
}

/** Decompressed or re-encoded copies of an upload. They are on disk so that readers can seek and read twice. */
export class Copies {
  private readonly open: number[] = [];

  constructor(
    private readonly beside: string,
    private readonly largest: number,
    /** Less than `largest` for a part of an archive, which shares the limit with the parts before it. */
    private readonly room = largest,
  ) {}

  async make(blocks: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<Input> {
    const fd = openScratch(this.beside);
    this.open.push(fd);
    let size = 0;
    for await (const block of blocks) {
      if (size + block.length > this.room) throw tooLargeUnpacked(this.largest);
      writeExactly(fd, block, size);
      size += block.length;
    }
    return new Input(fd);
  }

  close(): void {
    for (const fd of this.open.splice(0)) closeSync(fd);
  }
}
