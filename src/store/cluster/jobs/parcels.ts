import { createHash, randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { readState, writeState } from '../../state/file.js';
import { withBlob } from '../../with-blob.js';
import type { ClusterBlobs } from '../blobs/blobs.js';

/** One pass of one upload. Equal digests mean equal bytes, and so equal results for each shard. */
export interface PassId {
  uploadId: string;
  digest: string;
}

/** Plain data that replicas hand each other during a preparation: the passes, and the shards' results. */
export class Parcels {
  /** A parcel of another `version` is refused, so releases that compute differently never share a pass. */
  constructor(
    private readonly blobs: ClusterBlobs,
    private readonly version: number,
  ) {}

  /** Writes the value to a local file, to be given to `sendPass` or `sendResult`. */
  async pack(value: unknown): Promise<string> {
    const path = this.blobs.scratchPath();
    await writeState(path, value, this.version).catch(async (error) => {
      await rm(path, { force: true });
      throw error;
    });
    return path;
  }

  async sendPass(uploadId: string, path: string): Promise<{ key: string; digest: string }> {
    const hash = createHash('sha256');
    for await (const chunk of createReadStream(path)) hash.update(chunk);
    return { key: await this.send(uploadId, path), digest: hash.digest('hex').slice(0, 32) };
  }

  /** Resolves to the parcel's key, which says whose result it is. */
  sendResult({ uploadId, digest }: PassId, shard: number, path: string, signal: AbortSignal): Promise<string> {
    return this.send(`${uploadId}.${digest}.${shard}`, path, signal);
  }

  async receive(key: string): Promise<unknown> {
    const value = await withBlob(this.blobs, key, (path) => readState(path, this.version));
    if (value === undefined) throw new Error(`${key} was written by another release.`);
    return value;
  }

  private async send(label: string, path: string, signal?: AbortSignal): Promise<string> {
    const key = `${label}.${randomUUID()}.parcel`;
    await this.blobs.put(key, path, signal).finally(() => rm(path, { force: true }));
    return key;
  }
}

/** A LIKE pattern for the keys of an upload's parcels. */
export const parcelsOf = (uploadId: string): string => `${uploadId}.%.parcel`;

/** A LIKE pattern for the keys of a pass's results. */
export const resultsOf = ({ uploadId, digest }: PassId): string => `${uploadId}.${digest}.%.parcel`;

export const shardOf = (resultKey: string): number => Number(resultKey.split('.').at(-3));
