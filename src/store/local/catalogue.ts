import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CatalogueCopy } from '../catalogue-copy.js';
import { DamagedFileError } from '../items/errors.js';
import type { Log } from '../log.js';
import { blobsOf, blobsOnlyIn, type DatasetRecord } from '../records.js';
import type { Catalogue, Change } from '../store.js';
import { syncFolder } from './durable.js';
import type { DataFolder } from './folder.js';
import { decodeRecord, encodeRecord, RECORD_FILE, recordFileName } from './record-file.js';

/** One small file for each dataset, replaced by rename. */
export class LocalCatalogue extends CatalogueCopy implements Catalogue {
  private readonly lastUpdate = new Map<string, Promise<unknown>>();
  /** Blobs of records that may be on disk although their commit failed. */
  private readonly inDoubt = new Set<string>();
  private closed = false;

  constructor(
    private readonly folder: DataFolder,
    private readonly log: Log,
  ) {
    super();
  }

  /** Resolves to whether every record could be read. */
  async load(): Promise<boolean> {
    let complete = true;
    for (const file of await readdir(this.folder.catalogue)) {
      if (!RECORD_FILE.test(file)) continue;
      const path = join(this.folder.catalogue, file);
      try {
        const record = decodeRecord(await readFile(path, 'utf8'), path);
        this.publish(record.name, record);
      } catch (err) {
        if (!(err instanceof DamagedFileError)) throw err;
        this.log.error({ err }, 'a dataset is left out, since its record is damaged');
        complete = false;
      }
    }
    return complete;
  }

  blobsInUse(): Set<string> {
    return new Set([...this.list().flatMap(blobsOf), ...this.inDoubt]);
  }

  update(name: string, change: Change): Promise<DatasetRecord | undefined> {
    if (this.closed) return Promise.reject(new Error('The store is closed.'));
    const result = (this.lastUpdate.get(name) ?? Promise.resolve()).then(() => this.apply(name, change));
    const settled: Promise<unknown> = Promise.allSettled([result]).then(
      () => this.lastUpdate.get(name) === settled && this.lastUpdate.delete(name),
    );
    this.lastUpdate.set(name, settled);
    return result;
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.lastUpdate.values());
  }

  private async apply(name: string, change: Change): Promise<DatasetRecord | undefined> {
    const before = this.get(name);
    const after = change(before);
    if (after === before) return before;
    try {
      await this.write(name, after);
    } catch (error) {
      // The rename may have happened, with only the sync after it failing.
      await this.write(name, before).catch(() => {
        for (const key of blobsOf(after)) this.inDoubt.add(key);
      });
      throw error;
    }
    this.publish(name, after);
    for (const key of blobsOnlyIn(before, after)) await this.folder.removeUnused(join(this.folder.blobs, key));
    return after;
  }

  private async write(name: string, record: DatasetRecord | undefined): Promise<void> {
    const path = join(this.folder.catalogue, recordFileName(name));
    if (!record) {
      await rm(path, { force: true });
      return syncFolder(this.folder.catalogue);
    }
    const scratch = this.folder.scratchPath();
    try {
      await writeFile(scratch, encodeRecord(record));
      await this.folder.commit(scratch, path);
    } catch (error) {
      await this.folder.removeUnused(scratch);
      throw error;
    }
  }
}
