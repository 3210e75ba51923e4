import { crc32 } from 'node:zlib';
import type { Section } from './header.js';
import { writeExactly } from './io.js';

const BUFFER_BYTES = 2 ** 20;

/** Buffered writing of checksummed sections, one after another. */
export class Appender {
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private buffered = 0;
  private section: Section = { length: 0, checksum: 0 };

  constructor(
    readonly fd: number,
    private position: number,
  ) {}

  append(view: ArrayBufferView): void {
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    if (this.buffered + bytes.length > BUFFER_BYTES) this.flush();
    if (bytes.length > BUFFER_BYTES / 2 && this.buffered === 0) this.write(bytes);
    else if (bytes.length > 0) {
      this.buffer.set(bytes, this.buffered);
      this.buffered += bytes.length;
    }
  }

  /** Describes all that was appended since the last call. */
  endSection(): Section {
    this.flush();
    const { section } = this;
    this.section = { length: 0, checksum: 0 };
    return section;
  }

  private flush(): void {
    if (this.buffered > 0) this.write(this.buffer.subarray(0, this.buffered));
    this.buffered = 0;
  }

  private write(bytes: Uint8Array): void {
    writeExactly(this.fd, bytes, this.position);
    this.position += bytes.length;
    this.section.length += bytes.length;
    this.section.checksum = crc32(bytes, this.section.checksum);
  }
}
