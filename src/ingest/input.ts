import { fstatSync } from 'node:fs';
import { readExactly } from '../store/items/io.js';

/** An open file that readers read by position. Every read reports progress, which is also the chance to cancel. */
export class Input {
  readonly size: number;
  private consumed = 0;

  constructor(
    private readonly fd: number,
    private readonly onProgress: (fraction: number) => void,
  ) {
    this.size = fstatSync(fd).size;
  }

  /** Fills `view`. The bytes must lie within the file. */
  read(view: ArrayBufferView, position: number): void {
    readExactly(this.fd, view, position);
    this.consumed += view.byteLength;
    this.onProgress(Math.min(1, this.consumed / Math.max(1, this.size)));
  }

  /** Up to `length` bytes, for a look that does not count as progress. */
  peek(position: number, length: number): Buffer {
    const bytes = Buffer.alloc(Math.max(0, Math.min(length, this.size - position)));
    readExactly(this.fd, bytes, position);
    return bytes;
  }
}
