import { isDeepStrictEqual } from 'node:util';
import PQueue from 'p-queue';
import { DamagedFileError } from '../../items/errors.js';
import type { Entry } from '../../journal/entry.js';
import { JournalHeads } from '../../journal/heads.js';
import { type Head, itemsBlob } from '../../records.js';
import type { Journals } from '../../store.js';
import { coalesce } from '../coalesce.js';
import type { Database } from '../postgres/database.js';
import { announce } from '../postgres/notices.js';
import type { ClusterCatalogue } from './catalogue.js';
import { insertEntry, readEntries, readHeads } from './journal-rows.js';
import { lockRecord } from './stored-record.js';

/** Each holds a connection, and may need another to catch up, so they must not take the whole pool. */
const CONCURRENT_APPENDS = 3;

/** The journals in PostgreSQL, and this replica's copy of their heads. */
export class ClusterJournals extends JournalHeads implements Journals {
  /** By items blob. */
  private heads = new Map<string, Head>();
  /** The heads that this replica has moved since a refresh began, which its reading may predate. */
  private readonly moved = new Map<string, Head>();
  private readonly appends = new PQueue({ concurrency: CONCURRENT_APPENDS });

  constructor(
    private readonly database: Database,
    private readonly catalogue: ClusterCatalogue,
  ) {
    super();
  }

  /** The heads are read first, so that the catalogue is never older than a head that is known. */
  readonly refresh = coalesce(async () => {
    this.moved.clear();
    const heads = await readHeads(this.database.query);
    await this.catalogue.catchUp();
    for (const [blob, head] of this.moved) if (head.revision > (heads.get(blob)?.revision ?? 0)) heads.set(blob, head);
    const before = this.heads;
    this.heads = heads;
    for (const { name, ready } of this.catalogue.list()) {
      const blob = ready?.journal && itemsBlob(ready.id);
      if (blob && before.get(blob)?.revision !== heads.get(blob)?.revision) this.announce(name);
    }
  });

  async *read(uploadId: string, after: number, through: number): AsyncGenerator<Entry> {
    try {
      yield* readEntries(this.database.query, uploadId, after, through);
    } catch (error) {
      // A compaction may have taken the entries, and the caller can tell that from the catalogue.
      if (error instanceof DamagedFileError) await this.catalogue.catchUp();
      throw error;
    }
  }

  async append(name: string, compose: () => Promise<Entry | undefined>): Promise<void> {
    const appended = await this.appends.add(() =>
      this.database.transaction(async (query) => {
        const record = await lockRecord(query, name);
        const id = record?.ready?.id ?? '';
        const head = id ? (await readHeads(query, id)).get(itemsBlob(id)) : undefined;
        if (!isDeepStrictEqual([record, head], [this.catalogue.get(name), this.latest(id)])) await this.refresh();
        // Without a record nothing is locked, and the refresh may have brought one.
        const entry = record && (await compose());
        if (!entry) return undefined;
        await insertEntry(query, id, entry);
        await announce(query, 'catalogue');
        return { id, entry };
      }),
    );
    if (!appended) return;
    const { id, entry } = appended;
    const head = { revision: entry.revision, count: entry.count };
    if (head.revision > (this.latest(id)?.revision ?? 0)) this.heads.set(itemsBlob(id), head);
    this.moved.set(itemsBlob(id), head);
    this.announce(name, entry);
  }

  /** Stores entries for an items blob that no record names yet. */
  async adopt(uploadId: string, entries: AsyncIterable<Entry>): Promise<void> {
    for await (const entry of entries) await insertEntry(this.database.query, uploadId, entry);
  }

  protected latest(uploadId: string): Head | undefined {
    return this.heads.get(itemsBlob(uploadId));
  }
}
