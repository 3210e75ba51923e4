import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { readState, writeState } from '../../state/file.js';
import type { Blobs } from '../../store.js';
import { withBlob } from '../../with-blob.js';

/** Plain data that replicas hand each other during a preparation: the passes, and the shards' results. */
export class Parcels {
  /** A parcel of another `version` is refused, so releases that compute differently never share a pass. */
  constructor(
    private readonly blobs: Blobs,
    private readonly version: number,
  ) {}

  /** Resolves to the parcel's key. */
  async send(uploadId: string, value: unknown): Promise<string> {
    const key = `${uploadId}.${randomUUID()}.parcel`;
    const path = this.blobs.scratchPath();
    try {
      await writeState(path, value, this.version);
      await this.blobs.put(key, path);
      return key;
    } finally {
      await rm(path, { force: true });
    }
  }

  async receive(key: string): Promise<unknown> {
    const value = await withBlob(this.blobs, key, (path) => readState(path, this.version));
    if (value === undefined) throw new Error(`${key} was written by another release.`);
    return value;
  }
}

/** A LIKE pattern for the keys of an upload's parcels. */
export const parcelsOf = (uploadId: string): string => `${uploadId}.%.parcel`;
