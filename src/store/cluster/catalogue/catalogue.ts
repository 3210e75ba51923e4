import { isDeepStrictEqual } from 'node:util';
import { CatalogueCopy } from '../../catalogue-copy.js';
import { blobsOnlyIn, type DatasetRecord, headOf, itemsBlob, journalOnlyIn, pendingUpload } from '../../records.js';
import type { Catalogue, Change } from '../../store.js';
import type { Ledger } from '../blobs/ledger.js';
import { coalesce } from '../coalesce.js';
import type { Queues } from '../jobs/queues.js';
import type { Database } from '../postgres/database.js';
import { announce } from '../postgres/notices.js';
import { append, entriesAfter, type Position, snapshot } from './feed.js';
import { carryEntries, readHeads } from './journal-rows.js';
import { lockRecord } from './stored-record.js';

interface Parts {
  database: Database;
  ledger: Ledger;
  queues: Queues;
  /** Hears of each blob that a record has stopped naming. */
  onUnused(key: string): void;
}

/** The catalogue in PostgreSQL, and this replica's copy of it. */
export class ClusterCatalogue extends CatalogueCopy implements Catalogue {
  private position?: Position;

  constructor(private readonly parts: Parts) {
    super();
  }

  async update(name: string, change: Change): Promise<DatasetRecord | undefined> {
    const { database, ledger, queues } = this.parts;
    const result = await database.exclusively('catalogue', async (query) => {
      const before = await lockRecord(query, name);
      const ready = before?.ready;
      const appended = ready?.journal && (await readHeads(query, ready.id)).get(itemsBlob(ready.id));
      const after = change(before, headOf(ready, appended));
      if (after === before) return after;
      await append(query, name, after);
      await ledger.claim(query, blobsOnlyIn(after, before));
      const begun = journalOnlyIn(after, before);
      if (begun && ready?.journal) await carryEntries(query, ready.id, begun);
      await ledger.release(query, blobsOnlyIn(before, after));
      for (const { id } of after?.pending ?? []) {
        if (!pendingUpload(before, id)) await queues.addPreparation(query, { name, uploadId: id });
      }
      await announce(query, 'catalogue');
      return after;
    });
    await this.catchUp();
    return result;
  }

  /** Resolves when the copy has every change that was committed before the call. Callers share one reading. */
  readonly catchUp = coalesce(() => this.read());

  private async read(): Promise<void> {
    const entries = this.position && (await entriesAfter(this.parts.database.query, this.position));
    if (!entries) return this.reload();
    for (const { name, record, ...position } of entries) {
      this.position = position;
      this.apply(name, record ?? undefined);
    }
  }

  private async reload(): Promise<void> {
    const { position, records } = await snapshot(this.parts.database.query);
    const current = new Map(records.map((record) => [record.name, record]));
    for (const name of new Set([...this.list().map((record) => record.name), ...current.keys()])) {
      if (!isDeepStrictEqual(this.get(name), current.get(name))) this.apply(name, current.get(name));
    }
    this.position = position;
  }

  private apply(name: string, record: DatasetRecord | undefined): void {
    const unused = blobsOnlyIn(this.get(name), record);
    this.publish(name, record);
    for (const key of unused) this.parts.onUnused(key);
  }
}
