import { randomUUID } from 'node:crypto';
import { constants, copyFile, rm } from 'node:fs/promises';
import { loadItems } from '../items/load.js';
import { type DatasetRecord, itemsBlob } from '../records.js';
import type { Store } from '../store.js';
import { hasCode } from '../system-errors.js';

/**
 * Copies one dataset with its versions, unless the name is taken. Resolves to whether it did.
 * The copy gets ids of its own, since no id or key may be used twice, even after a delete.
 */
export async function copyDataset(record: DatasetRecord, from: Store, to: Store): Promise<boolean> {
  if (to.catalogue.get(record.name)) return false;
  const keys: string[] = [];

  async function copyBlob(source: string, key: string): Promise<void> {
    const path = to.blobs.scratchPath();
    keys.push(key);
    try {
      await copyFile(await from.blobs.localPath(source), path, constants.COPYFILE_FICLONE);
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
    const { ready, pending, ...rest } = record;
    const copy: DatasetRecord = { ...rest, pending: [] };
    if (ready) {
      const { state, ...upload } = { ...ready, id: await copyItems(ready.id) };
      const blob = `${randomUUID()}.state`;
      try {
        await copyBlob(state.blob, blob);
        copy.ready = { ...upload, state: { ...state, blob } };
      } catch (error) {
        // A state is derived, so the cluster can prepare a lost one again.
        if (!hasCode(error, 'ENOENT')) throw error;
        copy.pending.push({ ...upload, attempts: 0 });
      }
    }
    for (const upload of pending) copy.pending.push({ ...upload, id: await copyItems(upload.id), attempts: 0 });
    return (await to.catalogue.update(record.name, (existing) => existing ?? copy)) === copy;
  } finally {
    for (const key of keys) await to.blobs.discard(key);
  }
}
