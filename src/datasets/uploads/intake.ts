import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import { checkKernelOptions, type KernelOptions } from '../../dpp/options.js';
import type { ReadOptions } from '../../ingest/options.js';
import type { Limits } from '../../limits.js';
import { type DatasetRecord, itemsBlob, type Upload } from '../../store/records.js';
import type { Store } from '../../store/store.js';
import type { Pool } from '../workers/pool.js';
import { commitBlob, withScratch } from './commit-blob.js';
import { spool } from './spool.js';
import { withUpload } from './transitions.js';

/** Turns a stream of bytes into a durable, pending upload. */
export class Intake {
  constructor(
    private readonly store: Store,
    private readonly pool: Pool,
    private readonly limits: Limits,
  ) {}

  async accept(
    name: string,
    body: Readable,
    allOptions: KernelOptions & ReadOptions,
    signal?: AbortSignal,
  ): Promise<{ record: DatasetRecord; upload: Upload }> {
    const { store, limits } = this;
    const { kernel, bandwidth, normalize, ridge, maxK, landmarks, ...reading } = allOptions;
    const options = { kernel, bandwidth, normalize, ridge, maxK, landmarks };
    checkKernelOptions(options);
    const refuseZeroVectors = kernel === 'cosine' || normalize === true;

    return withScratch(store.blobs, async (destination) => {
      const { count, dimensions, source, warnings } = await withScratch(store.blobs, async (upload) => {
        await spool(body, upload, limits.uploadBytes, signal);
        return this.pool.run('ingest', { upload, destination, options: reading, limits, refuseZeroVectors }, signal);
      });
      signal?.throwIfAborted();
      const upload = { id: randomUUID(), options, count, dimensions, source, warnings };
      const blob = { key: itemsBlob(upload.id), path: destination };
      const record = (await commitBlob(store, blob, name, withUpload(name, upload))) as DatasetRecord;
      return { record, upload: { ...upload, version: record.lastVersion } };
    });
  }
}
