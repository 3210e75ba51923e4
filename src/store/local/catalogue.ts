import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CatalogueCopy } from '../catalogue-copy.js';
import { DamagedFileError } from '../items/errors.js';
import type { Log } from '../log.js';
import { blobsOf, type DatasetRecord, journalFileName, journalOnlyIn } from '../records.js';
import type { Catalogue, Change } from '../store.js';
import { syncFolder } from './durable.js';
import type { DataFolder } from './folder.js';
import { LocalJournals } from './journals.js';
import { decodeRecord, encodeRecord, RECORD_FILE, recordFileName } from './record-file.js';

function filesOf(record: DatasetRecord | undefined): string[] {
  return [...blobsOf(record), ...(record?.ready?.journal ? [journalFileName(record.ready.id)] : [])];
}

/** One small file for each dataset, replaced by rename. */
export class LocalCatalogue extends CatalogueCopy implements Catalogue {
  readonly journals: LocalJournals;
  private readonly lastUpdate = new Map<string, Promise<unknown>>();
  /** By name, the files of a record that may be on disk although its commit failed. */
  private readonly inDoubt = new Map<string, string[]>();
  private closed = false;

  constructor(
    private readonly folder: DataFolder,
    private readonly log: Log,
  ) {
    super();
    this.journals = new LocalJournals(folder, log, (name, work) =>
      // No entry is appended while the record is in doubt, since after a restart the other one might not have it.
      this.inTurn(name, () => this.takeBack(name).then(() => work(this.get(name)?.ready))),
    );
  }

  /** Resolves to whether every record could be read. */
  async load(): Promise<boolean> {
    let complete = true;
    // A killed process may have left a rename unsynced, and what it replaced is about to be cleared.
    await syncFolder(this.folder.catalogue);
    for (const file of await readdir(this.folder.catalogue)) {
      if (!RECORD_FILE.test(file)) continue;
      const path = join(this.folder.catalogue, file);
      try {
        const record = decodeRecord(await readFile(path, 'utf8'), path);
        if (record.ready?.journal) await this.journals.open(record.ready);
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
    return new Set([...this.list().map(filesOf), ...this.inDoubt.values()].flat());
  }

  update(name: string, change: Change): Promise<DatasetRecord | undefined> {
    return this.inTurn(name, () => this.apply(name, change));
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.lastUpdate.values());
  }

  private inTurn<T>(name: string, work: () => Promise<T>): Promise<T> {
    if (this.closed) return Promise.reject(new Error('The store is closed.'));
    const result = (this.lastUpdate.get(name) ?? Promise.resolve()).then(work);
    const settled: Promise<unknown> = Promise.allSettled([result]).then(
      () => this.lastUpdate.get(name) === settled && this.lastUpdate.delete(name),
    );
    this.lastUpdate.set(name, settled);
    return result;
  }

  private async apply(name: string, change: Change): Promise<DatasetRecord | undefined> {
    const { journals } = this;
    const before = this.get(name);
    const after = change(before, journals.head(before?.ready));
    if (after === before) return before;
    const begun = journalOnlyIn(after, before);
    try {
      if (begun) await journals.begin(begun, before?.ready);
      await this.write(name, after);
    } catch (error) {
      if (begun) journals.end(begun);
      // The rename may have happened, with only the sync after it failing.
      this.inDoubt.set(name, [...(this.inDoubt.get(name) ?? []), ...filesOf(after)]);
      await this.takeBack(name).catch(() => undefined);
      throw error;
    }
    this.publish(name, after);
    const ended = journalOnlyIn(before, after);
    if (ended) journals.end(ended);
    await this.clearUp(name, filesOf(before));
    return after;
  }

  private async takeBack(name: string): Promise<void> {
    if (!this.inDoubt.has(name)) return;
    await this.write(name, this.get(name));
    await this.clearUp(name, []);
  }

  /** Call it once the record in memory is the one on disk. Removes the files that only other records named. */
  private async clearUp(name: string, earlier: string[]): Promise<void> {
    const kept = filesOf(this.get(name));
    const unused = [...earlier, ...(this.inDoubt.get(name) ?? [])].filter((file) => !kept.includes(file));
    this.inDoubt.delete(name);
    for (const file of unused) await this.folder.removeUnused(join(this.folder.blobs, file));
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
