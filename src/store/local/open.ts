import { join } from 'node:path';
import type { Log } from '../log.js';
import type { Blobs, Store } from '../store.js';
import { LocalCatalogue } from './catalogue.js';
import { DataFolder } from './folder.js';
import { LocalJobs } from './jobs.js';
import { lockFolder } from './lock.js';

/** The embedded store: one folder, for one process. */
export async function openLocalStore(dataDir: string, log: Log): Promise<Store> {
  const folder = new DataFolder(dataDir, log);
  await folder.create();
  const unlock = await lockFolder(folder.root, log);
  const catalogue = new LocalCatalogue(folder, log);
  try {
    // A record that cannot be read may name any blob.
    if (await catalogue.load()) await folder.sweep(folder.blobs, catalogue.blobsInUse());
    await folder.sweep(folder.scratch);
  } catch (error) {
    await unlock();
    throw error;
  }

  const blobs: Blobs = {
    scratchPath: () => folder.scratchPath(),
    put: (key, scratchPath) => folder.commit(scratchPath, join(folder.blobs, key)),
    localPath: async (key) => join(folder.blobs, key),
    async discard(key) {
      if (!catalogue.blobsInUse().has(key)) await folder.removeUnused(join(folder.blobs, key));
    },
  };
  const jobs = new LocalJobs(catalogue);
  return {
    catalogue,
    journals: catalogue.journals,
    blobs,
    jobs,
    async close() {
      await jobs.stop();
      await catalogue.close();
      await unlock();
    },
  };
}
