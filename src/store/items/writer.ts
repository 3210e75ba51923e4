import { closeSync, fsyncSync, openSync, rmSync } from 'node:fs';
import { Appender } from './appender.js';
import { Column } from './column.js';
import { encodeHeader, HEADER_BYTES, type Header, type Section } from './header.js';
import { IdBuilder } from './id-builder.js';
import { readExactly, writeExactly } from './io.js';
import { openScratch } from './scratch.js';

const COPY_BYTES = 2 ** 20;

/**
 * Writes a new items file from items already validated. Vectors go straight to disk and metadata waits in a scratch
 * file, so memory grows only with the ids. Each of the optional sections is begun by the first item that needs it.
 */
export class ItemsWriter {
  count = 0;
  private readonly file: Appender;
  private readonly quality = new Column(Float64Array);
  private readonly metadataOffsets = new Column(Float64Array);
  private metadata: Appender | undefined;
  private metadataBytes = 0;
  private ids: IdBuilder | undefined;
  private closed = false;

  constructor(private readonly path: string) {
    this.file = new Appender(openSync(path, 'w'), HEADER_BYTES);
  }

  /** Adds an item and returns −1, or adds nothing and returns the earlier row with the same id. */
  add(vector: Float32Array, id?: string, quality = 1, metadataJson?: string): number {
    const earlier = this.addId(id);
    if (earlier >= 0) return earlier;
    this.file.append(vector);
    if (quality !== 1) {
      this.quality.padTo(this.count, 1);
      this.quality.push(quality);
    }
    if (metadataJson !== undefined) this.addMetadata(Buffer.from(metadataJson));
    this.count++;
    return -1;
  }

  /** Adds `rows` bare vectors at once, to a file whose items are all numbered. */
  addRows(vectors: Float32Array, rows: number): void {
    if (this.ids) throw new Error('Bare rows cannot follow items with ids');
    this.file.append(vectors);
    this.count += rows;
  }

  /** Completes the file and makes it durable. `onStep` may throw to give up. */
  finish(dimensions: number, onStep?: () => void): void {
    if (this.quality.length > 0) this.quality.padTo(this.count, 1);
    if (this.metadata) this.metadataOffsets.padTo(this.count + 1, this.metadataBytes);
    const ids = this.ids?.sections();
    const sections: Header['sections'] = {
      vectors: this.file.endSection(),
      quality: this.writeSection(this.quality.view()),
      idText: this.writeSection(ids?.text),
      idOffsets: this.writeSection(ids?.offsets),
      idSlots: this.writeSection(ids?.slots),
      metadataText: this.copyMetadata(onStep),
      metadataOffsets: this.writeSection(this.metadataOffsets.view()),
    };
    writeExactly(this.file.fd, encodeHeader({ count: this.count, dimensions, sections }), 0);
    fsyncSync(this.file.fd);
    this.close();
  }

  discard(): void {
    try {
      this.close();
    } finally {
      rmSync(this.path, { force: true });
    }
  }

  private addId(id: string | undefined): number {
    if (!this.ids) {
      if (id === undefined || id === String(this.count)) return -1;
      this.ids = new IdBuilder();
      for (let row = 0; row < this.count; row++) this.ids.add(String(row));
    }
    return this.ids.add(id ?? String(this.count));
  }

  private addMetadata(json: Buffer): void {
    this.metadata ??= new Appender(openScratch(this.path), 0);
    this.metadataOffsets.padTo(this.count + 1, this.metadataBytes);
    this.metadata.append(json);
    this.metadataBytes += json.length;
  }

  private writeSection(view: ArrayBufferView | undefined): Section {
    if (view) this.file.append(view);
    return this.file.endSection();
  }

  private copyMetadata(onStep?: () => void): Section {
    if (this.metadata) {
      const { length } = this.metadata.endSection();
      const buffer = Buffer.allocUnsafe(COPY_BYTES);
      for (let position = 0; position < length; position += COPY_BYTES) {
        const block = buffer.subarray(0, Math.min(COPY_BYTES, length - position));
        readExactly(this.metadata.fd, block, position);
        this.file.append(block);
        onStep?.();
      }
    }
    return this.file.endSection();
  }

  private close(): void {
    if (this.closed) return;
    this.closed = true;
    if (this.metadata) closeSync(this.metadata.fd);
    closeSync(this.file.fd);
  }
}
