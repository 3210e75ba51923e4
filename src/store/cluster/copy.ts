import { randomUUID } from 'node:crypto';
import { constants, copyFile, rm, writeFile } from 'node:fs/promises';
import { loadItems } from '../items/load.js';
import { type DatasetRecord, hasItemsFile, itemsBlob, pendingVersions } from '../records.js';
import type { Store } from '../store.js';
import { hasCode } from '../system-errors.js';
import type { ClusterStore } from './open.js';

/**
 * Copies one dataset with its versions and its journal, unless the name is taken. Resolves to whether it did.
 * The copy gets ids of its own, since no id or key may be used twice, even after a delete.
 */
export async function copyDataset(record: DatasetRecord, from: Store, to: ClusterStore): Promise<boolean> {
  if (to.catalogue.get(record.name)) return false;
  const keys: string[] = [];

  async function copyBlob(source: string, key: string, derived = false): Promise<void> {
    const path = to.blobs.scratchPath();
    keys.push(key);
    try {
      await copyFile(await from.blobs.localPath(source), path, constants.COPYFILE_FICLONE).catch((error) => {
        // The cluster builds a state again when it finds it unreadable.
        if (derived && hasCode(error, 'ENOENT')) return writeFile(path, 'lost');
        throw error;
      });
      await to.blobs.put(key, path);
    } finally {
      await rm(path, { force: true });
    }
  }

  /** Resolves to the upload's new id. */
  async function copyItems(uploadId: string): Promise<string> {
    // Damage must not be given a fresh checksum.
    await loadItems(await from.blobs.localPath(itemsBlob(uploadId)), { resident: false });
    const id = randomUUID();
    await copyBlob(itemsBlob(uploadId), itemsBlob(id));
    return id;
  }

  try {
    const { ready } = record;
    const copy: DatasetRecord = { ...record, pending: [] };
    if (ready) {
      const id = await copyItems(ready.id);
      const blob = `${randomUUID()}.state`;
      await copyBlob(ready.state.blob, blob, true);
      const head = from.journals.head(ready);
      if (head) await to.journals.adopt(id, from.journals.read(ready.id, ready.folded ?? 0, head.revision));
      copy.ready = { ...ready, id, state: { ...ready.state, blob } };
    }
    for (const upload of pendingVersions(record)) {
      copy.pending.push({
        ...upload,
        id: hasItemsFile(upload) ? await copyItems(upload.id) : randomUUID(),
        attempts: 0,
      });
    }
    return (await to.catalogue.update(record.name, (existing) => existing ?? copy)) === copy;
  } finally {
    for (const key of keys) await to.blobs.discard(key);
  }
}
