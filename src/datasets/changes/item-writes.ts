import { setMaxListeners } from 'node:events';
import type { Readable } from 'node:stream';
import { DppError } from '../../errors.js';
import type { ReadOptions } from '../../ingest/options.js';
import type { Limits } from '../../limits.js';
import { compileFilter } from '../../request/filter.js';
import type { Blobs } from '../../store/store.js';
import { itemNotFound, overloaded, shuttingDown } from '../problems.js';
import type { QueueBounds } from '../queue-bounds.js';
import type { ItemRequest, WriteResult } from '../service.js';
import type { Library } from '../serving/library.js';
import type { LoadedDataset } from '../serving/loaded.js';
import { withScratch } from '../uploads/commit-blob.js';
import { spool } from '../uploads/spool.js';
import type { Pool } from '../workers/pool.js';
import { dropped } from '../workers/reclaim.js';
import { checkWrite } from './bodies.js';
import { type Committer, refusePrecomputed, type Write } from './committer.js';
import { type Matches, Outdated, patch, remove, removeMatching, sizeOfItem, upsert } from './edits.js';
import type { Batch } from './in-worker.js';

/** Of the items of one write, as stored. */
const MOST_BYTES = 2 ** 27;
/** A body up to this size is parsed on the event loop. */
const SMALL_BODY_BYTES = 2 ** 15;
/** A delete is rare beside a draw, so its filter may work this many times as long. */
const FILTER_PATIENCE = 6;

interface Parts {
  blobs: Blobs;
  library: Library;
  committer: Committer;
  /** Threads that no preparation uses. */
  pool: Pool;
  limits: Limits;
  queues: QueueBounds;
}

/** Reads and checks writes to items, and bounds how many wait for their commit. */
export class ItemWrites {
  private readonly stopper = new AbortController();
  private readonly arriving = new Set<Promise<unknown>>();
  private waiting = 0;
  private waitingBytes = 0;

  constructor(private readonly parts: Parts) {
    setMaxListeners(0, this.stopper.signal);
  }

  async upsert(name: string, file: Readable, options: ReadOptions, signal?: AbortSignal): Promise<WriteResult> {
    const { library, limits, queues } = this.parts;
    const dimensions = await library.use(name, (dataset) => {
      refusePrecomputed(dataset);
      return dataset.now().items.vectors.dimensions;
    });
    if (this.arriving.size >= queues.arrivingUploads) throw overloaded('Too many writes are arriving.');
    const reading = this.read(file, options, dimensions, signal);
    this.arriving.add(reading);
    const { ids, vectors, quality, metadata, warnings } = await reading.finally(() => this.arriving.delete(reading));
    const length = vectors.length / ids.length;
    const items = ids.map((id, at) => {
      const vector = vectors.subarray(at * length, (at + 1) * length);
      return { id, vector, quality: quality[at], metadata: metadata[at] };
    });
    const bytes = items.reduce((sum, item) => sum + sizeOfItem(item), 0);
    const write = { edit: upsert(items, limits), size: items.length, grows: true };
    const result = await this.counted(bytes, () => this.parts.committer.submit(name, write)).finally(() =>
      dropped(vectors.byteLength),
    );
    return warnings.length > 0 ? { ...result, warnings } : result;
  }

  change(name: string, request: ItemRequest, signal?: AbortSignal): Promise<WriteResult> {
    const { pool, limits, committer } = this.parts;
    const bytes = 'body' in request ? request.body.length : 0;
    const submit = (edit: Write['edit'], size: number, grows: boolean): Promise<WriteResult> =>
      committer.submit(name, { edit, size, grows });
    return this.counted(bytes, async () => {
      const task = { request, limits };
      const write = bytes > SMALL_BODY_BYTES ? await pool.run('checkWrite', task, signal) : checkWrite(task);
      if ('items' in write) return submit(upsert(write.items, limits), 1, true);
      if ('filter' in write) return this.removeMatching(name, write.filter, signal);
      const result = await ('ids' in write
        ? submit(remove(write.ids), write.ids.length, false)
        : submit(patch(write.patches, limits, MOST_BYTES), write.patches.length, true)
      ).catch((error) => {
        const isUnknown = error instanceof DppError && error.code === 'unknown_item';
        throw isUnknown && 'id' in request ? itemNotFound(name, request.id) : error;
      });
      if (result.missing > 0 && 'id' in request) throw itemNotFound(name, request.id);
      return result;
    });
  }

  /** Resolves when no write can reach the store any more. */
  async close(): Promise<void> {
    this.stopper.abort(shuttingDown());
    await Promise.allSettled([...this.arriving, this.parts.committer.close()]);
  }

  private read(file: Readable, options: ReadOptions, dimensions: number, signal?: AbortSignal): Promise<Batch> {
    const { blobs, pool } = this.parts;
    const limits = { ...this.parts.limits, items: this.parts.limits.writeItems };
    return withScratch(blobs, (destination) =>
      withScratch(blobs, async (upload) => {
        await spool(file, upload, limits.uploadBytes, this.stopper.signal);
        // Zero vectors are refused at the commit, by the kernel options of that moment.
        const job = { upload, destination, options, limits, refuseZeroVectors: false, into: { dimensions } };
        return pool.run('readItems', { ...job, mostBytes: MOST_BYTES }, signal);
      }),
    );
  }

  private async removeMatching(name: string, filter: object, signal?: AbortSignal): Promise<WriteResult> {
    const { library, pool, limits, committer } = this.parts;
    compileFilter(filter);
    const search = async (dataset: LoadedDataset): Promise<Matches & { warnings: string[] }> => {
      refusePrecomputed(dataset);
      const { items, ref } = dataset.now();
      const tested = items.vectors.count;
      const task = { items: ref, filter, seconds: FILTER_PATIENCE * limits.workSeconds };
      return { uploadId: dataset.uploadId, tested, ...(await pool.run('matchRows', task, signal)) };
    };
    for (let attempt = 0; attempt < 3; attempt++) {
      const { warnings, ...matches } = await library.use(name, search, true);
      const edit = removeMatching(filter, matches);
      try {
        const result = await committer.submit(name, { edit, size: Number.POSITIVE_INFINITY, grows: false });
        return warnings.length > 0 ? { ...result, warnings } : result;
      } catch (error) {
        if (!(error instanceof Outdated)) throw error;
      }
    }
    throw overloaded('The dataset kept being replaced while the filter was applied. Nothing was changed.');
  }

  private async counted<T>(bytes: number, work: () => Promise<T>): Promise<T> {
    const { requests, requestBytes } = this.parts.queues;
    if (this.waiting >= requests || this.waitingBytes >= requestBytes) throw overloaded('Too many writes are waiting.');
    this.waiting++;
    this.waitingBytes += bytes;
    try {
      return await work();
    } finally {
      this.waiting--;
      this.waitingBytes -= bytes;
    }
  }
}
