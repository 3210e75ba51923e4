import { closeSync } from 'node:fs';
import { DppError } from '../errors.js';
import { writeExactly } from '../store/items/io.js';
import { openScratch } from '../store/items/scratch.js';
import { Input } from './input.js';

/** Decompressed or re-encoded copies of an upload. They are on disk so that readers can seek and read twice. */
export class Copies {
  private readonly open: number[] = [];

  constructor(
    private readonly beside: string,
    private readonly largest: number,
  ) {}

  async make(blocks: AsyncIterable<Buffer> | Iterable<Buffer>): Promise<Input> {
    const fd = openScratch(this.beside);
    this.open.push(fd);
    let size = 0;
    for await (const block of blocks) {
      if (size + block.length > this.largest) {
        throw new DppError('too_large', `Once unpacked, the file is larger than the limit of ${this.largest} bytes.`);
      }
      writeExactly(fd, block, size);
      size += block.length;
    }
    return new Input(fd);
  }

  close(): void {
    for (const fd of this.open.splice(0)) closeSync(fd);
  }
}
