import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { itemsBlob } from '../../src/store/records.js';

export async function putBlob(store, key, bytes) {
  const path = store.blobs.scratchPath();
  writeFileSync(path, bytes);
  await store.blobs.put(key, path);
}

export const readBlob = async (store, key) => readFileSync(await store.blobs.localPath(key));

/** Stores an items blob, and adds a pending upload that names it. */
export async function addUpload(store, name, fields = {}) {
  const upload = { id: randomUUID(), options: {}, count: 1, dimensions: 1, warnings: [], attempts: 0, ...fields };
  await putBlob(store, itemsBlob(upload.id), 'items');
  await store.catalogue.update(name, (record = { name, lastVersion: 0, pending: [] }) => {
    const version = record.lastVersion + 1;
    return { ...record, lastVersion: version, pending: [...record.pending, { ...upload, version }] };
  });
  return { upload, job: { name, uploadId: upload.id }, key: itemsBlob(upload.id) };
}

/** Counts up a record's `lastVersion`. */
export const bump = (store, name) =>
  store.catalogue.update(name, (record) => ({ name, pending: [], lastVersion: (record?.lastVersion ?? 0) + 1 }));

export const remove = (store, name) => store.catalogue.update(name, () => undefined);
