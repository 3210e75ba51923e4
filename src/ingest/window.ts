import { DppError } from '../errors.js';
import type { Input } from './input.js';

const BLOCK_BYTES = 2 ** 18;

/** A view that slides over a text file, and always holds the whole of the record being read. */
export class TextWindow {
  /** What is in view. Bytes before `at` are done with. */
  bytes: Buffer;
  at = 0;
  line = 1;
  private storage: Buffer;

  constructor(
    private readonly input: Input,
    private readonly largestRecord: number,
    private position = 0,
  ) {
    this.storage = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, input.size - position));
    this.bytes = this.storage.subarray(0, 0);
  }

  /** Whether the view reaches the end of the file. */
  get complete(): boolean {
    return this.position >= this.input.size;
  }

  /** Where `at` is in the file. */
  get offset(): number {
    return this.position - this.bytes.length + this.at;
  }

  /** Brings more into view, which moves `at` to 0. Returns false at the end of the file. */
  extend(): boolean {
    if (this.complete) return false;
    const kept = this.bytes.subarray(this.at);
    if (kept.length > this.largestRecord) {
      throw new DppError(
        'too_large',
        `The record at line ${this.line} is longer than ${this.largestRecord} bytes, more than any item within the limits.`,
      );
    }
    if (2 * kept.length > this.storage.length) this.storage = Buffer.allocUnsafe(2 * this.storage.length);
    kept.copy(this.storage);
    const length = Math.min(this.storage.length - kept.length, this.input.size - this.position);
    this.bytes = this.storage.subarray(0, kept.length + length);
    this.input.read(this.bytes.subarray(kept.length), this.position);
    this.position += length;
    this.at = 0;
    return true;
  }
}
