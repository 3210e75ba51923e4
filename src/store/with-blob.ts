import type { Blobs } from './store.js';

/** Lends `work` a blob's path on this machine, which stays valid until it settles. */
export async function withBlob<T>(blobs: Blobs, key: string, work: (path: string) => Promise<T>): Promise<T> {
  const release = blobs.hold?.(key);
  try {
    return await work(await blobs.localPath(key));
  } finally {
    release?.();
  }
}
