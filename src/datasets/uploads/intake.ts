import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import { checkKernelOptions, type KernelOptions, usesUnitLength } from '../../dpp/options.js';
import type { ReadOptions } from '../../ingest/options.js';
import type { Limits } from '../../limits.js';
import { type DatasetRecord, itemsBlob, type Upload } from '../../store/records.js';
import type { Store } from '../../store/store.js';
import { overloaded, shuttingDown } from '../problems.js';
import type { QueueBounds } from '../queue-bounds.js';
import type { Pool } from '../workers/pool.js';
import { commitBlob, withScratch } from './commit-blob.js';
import { spool } from './spool.js';
import { withUpload } from './transitions.js';

interface Accepted {
  record: DatasetRecord;
  upload: Upload;
}

/** Turns a stream of bytes into a durable, pending upload. */
export class Intake {
  private readonly arriving = new Map<AbortController, Promise<Accepted>>();
  private closed = false;

  constructor(
    private readonly store: Store,
    private readonly pool: Pool,
    private readonly limits: Limits,
    private readonly bounds: QueueBounds,
  ) {}

  async accept(
    name: string,
    body: Readable,
    options: KernelOptions & ReadOptions,
    signal?: AbortSignal,
  ): Promise<Accepted> {
    if (this.closed) throw shuttingDown();
    signal?.throwIfAborted();
    const pending = this.store.catalogue.list().reduce((sum, record) => sum + record.pending.length, 0);
    if (this.arriving.size >= this.bounds.arrivingUploads || pending >= this.bounds.pendingUploads) {
      throw overloaded('Too many uploads are in progress.', 5);
    }
    const stopper = new AbortController();
    const forward = (): void => stopper.abort(signal?.reason);
    signal?.addEventListener('abort', forward);
    const accepted = this.take(name, body, options, stopper.signal);
    this.arriving.set(stopper, accepted);
    return accepted.finally(() => {
      this.arriving.delete(stopper);
      signal?.removeEventListener('abort', forward);
    });
  }

  /** Resolves when no upload can write to the store any more. */
  async close(): Promise<void> {
    this.closed = true;
    for (const stopper of this.arriving.keys()) stopper.abort(shuttingDown());
    await Promise.allSettled(this.arriving.values());
  }

  private async take(
    name: string,
    body: Readable,
    allOptions: KernelOptions & ReadOptions,
    signal: AbortSignal,
  ): Promise<Accepted> {
    const { store, limits } = this;
    const { kernel, bandwidth, normalize, ridge, maxK, landmarks, ...reading } = allOptions;
    const options = { kernel, bandwidth, normalize, ridge, maxK, landmarks };
    checkKernelOptions(options);
    const refuseZeroVectors = usesUnitLength(options);

    return withScratch(store.blobs, async (destination) => {
      const { count, dimensions, source, warnings } = await withScratch(store.blobs, async (upload) => {
        await spool(body, upload, limits.uploadBytes, signal);
        return this.pool.run('ingest', { upload, destination, options: reading, limits, refuseZeroVectors }, signal);
      });
      signal.throwIfAborted();
      const upload = { id: randomUUID(), options, count, dimensions, source, warnings };
      const blob = { key: itemsBlob(upload.id), path: destination };
      const record = (await commitBlob(store, blob, name, withUpload(name, upload), signal)) as DatasetRecord;
      return { record, upload: { ...upload, version: record.lastVersion } };
    });
  }
}
