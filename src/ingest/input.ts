import { fstatSync } from 'node:fs';
import { readExactly } from '../store/items/io.js';
import type { Report } from './progress.js';

const BLOCK_BYTES = 2 ** 20;

/** An open file, from byte `start` on, read by position. Every read reports progress, which is the chance to cancel. */
export class Input {
  readonly size: number;
  private consumed = 0;

  constructor(
    private readonly fd: number,
    private readonly start = 0,
    private readonly report: Report = () => {},
  ) {
    this.size = fstatSync(fd).size - start;
  }

  /** The same bytes, for a new pass. */
  reporting(report: Report): Input {
    return new Input(this.fd, this.start, report);
  }

  /** The same bytes, for reading ahead, which is no progress. */
  preview(): Input {
    return this.reporting(() => this.report(0));
  }

  skipping(bytes: number): Input {
    return new Input(this.fd, this.start + bytes, this.report);
  }

  /** Fills `view`. The bytes must lie within the file. */
  read(view: ArrayBufferView, position: number): void {
    readExactly(this.fd, view, this.start + position);
    this.consumed += view.byteLength;
    this.report(Math.min(1, this.consumed / Math.max(1, this.size)));
  }

  /** Up to `length` bytes, in a buffer of their own. */
  bytes(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, this.size - position)));
    this.read(bytes, position);
    return bytes;
  }

  peek(position: number, length: number): Buffer {
    return this.preview().bytes(position, length);
  }

  *blocks(): Generator<Buffer> {
    for (let position = 0; position < this.size; position += BLOCK_BYTES) yield this.bytes(position, BLOCK_BYTES);
  }
}
