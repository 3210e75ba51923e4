import { rm } from 'node:fs/promises';
import type { DatasetRecord } from '../../store/records.js';
import type { Blobs, Change, Store } from '../../store/store.js';
import { explainFullDisk } from '../../store/system-errors.js';

/** Lends `work` a scratch path, and leaves no file there. */
export async function withScratch<T>(blobs: Blobs, work: (path: string) => Promise<T>): Promise<T> {
  const path = blobs.scratchPath();
  try {
    return await work(path);
  } catch (error) {
    throw explainFullDisk(error);
  } finally {
    // The next start clears what cannot be removed now.
    await rm(path, { force: true }).catch(() => undefined);
  }
}

/** Makes a blob durable, and only then the record that names it. A blob that no record came to name is given up. */
export async function commitBlob(
  { blobs, catalogue }: Store,
  blob: { key: string; path: string },
  name: string,
  change: Change,
  signal?: AbortSignal,
): Promise<DatasetRecord | undefined> {
  try {
    await blobs.put(blob.key, blob.path, signal);
    signal?.throwIfAborted();
    return await catalogue.update(name, change);
  } finally {
    await blobs.discard(blob.key);
  }
}
