import { isDeepStrictEqual } from 'node:util';
import { blobsOf, type DatasetRecord } from '../../records.js';
import type { Catalogue, Change, Watcher } from '../../store.js';
import type { Ledger } from '../blobs/ledger.js';
import type { Queues } from '../jobs/queues.js';
import type { Database } from '../postgres/database.js';
import { announce } from '../postgres/notices.js';
import { append, entriesAfter, type Position, snapshot } from './feed.js';

interface Parts {
  database: Database;
  ledger: Ledger;
  queues: Queues;
  /** Hears of each blob that a record has stopped naming. */
  onUnused(key: string): void;
}

/** The catalogue in PostgreSQL, and this replica's copy of it. */
export class ClusterCatalogue implements Catalogue {
  private readonly records = new Map<string, DatasetRecord>();
  private readonly watchers = new Set<Watcher>();
  private position?: Position;
  private reading: Promise<unknown> = Promise.resolve();
  private nextReading?: Promise<void>;

  constructor(private readonly parts: Parts) {}

  get(name: string): DatasetRecord | undefined {
    return this.records.get(name);
  }

  list(): DatasetRecord[] {
    return Array.from(this.records.values());
  }

  watch(watcher: Watcher): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  async update(name: string, change: Change): Promise<DatasetRecord | undefined> {
    const { database, ledger, queues } = this.parts;
    const result = await database.exclusively('catalogue', async (query) => {
      const [row] = await query<{ record: DatasetRecord }>('select record from dpp.datasets where name = $1', [name]);
      const before = row?.record as DatasetRecord | undefined;
      const after = change(before);
      if (after === before) return after;
      await append(query, name, after);
      await ledger.claim(query, onlyIn(after, before));
      await ledger.release(query, onlyIn(before, after));
      for (const { id } of after?.pending ?? []) {
        if (!before?.pending.some((old) => old.id === id)) await queues.addPreparation(query, { name, uploadId: id });
      }
      await announce(query, 'catalogue');
      return after;
    });
    await this.catchUp();
    return result;
  }

  /** Resolves when the copy has every change that was committed before the call. Callers share one reading. */
  catchUp(): Promise<void> {
    if (!this.nextReading) {
      this.nextReading = this.reading.then(() => {
        this.nextReading = undefined;
        return this.read();
      });
      this.reading = Promise.allSettled([this.nextReading]);
    }
    return this.nextReading;
  }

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
    for (const name of new Set([...this.records.keys(), ...current.keys()])) {
      if (!isDeepStrictEqual(this.records.get(name), current.get(name))) this.apply(name, current.get(name));
    }
    this.position = position;
  }

  private apply(name: string, record: DatasetRecord | undefined): void {
    const unused = onlyIn(this.records.get(name), record);
    if (record) this.records.set(name, record);
    else this.records.delete(name);
    for (const watcher of this.watchers) watcher(name, record);
    for (const key of unused) this.parts.onUnused(key);
  }
}

/** The blobs that one record names and the other does not. */
function onlyIn(record: DatasetRecord | undefined, other: DatasetRecord | undefined): string[] {
  const shared = blobsOf(other);
  return blobsOf(record).filter((key) => !shared.includes(key));
}
