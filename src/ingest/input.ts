import { fstatSync } from 'node:fs';
import { readExactly } from '../store/items/io.js';
import type { Report } from './progress.js';

const BLOCK_BYTES = 2 ** 20;

/** As much of a file as is needed to read its header. */
export type Peekable = Pick<Input, 'size' | 'peek'>;

export function peekable(head: Buffer): Peekable {
  return { size: head.length, peek: (position, length) => head.subarray(position, position + length) };
}

/** A range of an open file, read by position. Every read reports progress, which is the chance to cancel. */
export class Input {
  private consumed = 0;

  constructor(
    private readonly fd: number,
    private readonly start = 0,
    readonly size = fstatSync(fd).size - start,
    readonly report: Report = () => {},
  ) {}

  /** The same bytes, for a new pass. */
  reporting(report: Report): Input {
    return new Input(this.fd, this.start, this.size, report);
  }

  /** The same bytes, for reading ahead, which is no progress. */
  preview(): Input {
    return this.reporting(() => this.report(0));
  }

  /** The range must lie within the file. */
  slice(start: number, end = this.size): Input {
    return new Input(this.fd, this.start + start, end - start, this.report);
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

  /** As `blocks`, but they share one buffer, so each is valid only until the next. */
  *passingBlocks(): Generator<Buffer> {
    const storage = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, this.size));
    for (let position = 0; position < this.size; position += BLOCK_BYTES) {
      const block = storage.subarray(0, this.size - position);
      this.read(block, position);
      yield block;
    }
  }

  *blocks(): Generator<Buffer> {
    for (let position = 0; position < this.size; position += BLOCK_BYTES) yield this.bytes(position, BLOCK_BYTES);
  }
}
