import { DppError } from '../../../errors.js';
import type { Database, Query } from '../postgres/database.js';
import type { Checksum } from './checksum.js';

/** How long a blob waits for a record to name it. It allows for the slowest upload. */
const UNCLAIMED = `interval '1 day'`;
const BATCH = 16;

/**
 * One row for each blob, made before its first byte is stored. `remove_after` is null while a record names the blob.
 * Claiming and condemning both update the row, so a blob that a record names is never removed.
 */
export class Ledger {
  constructor(
    private readonly database: Database,
    private readonly graceSeconds: number,
  ) {}

  async enter(key: string, { bytes, crc32 }: Checksum): Promise<void> {
    await this.database.query(`insert into dpp.blobs values ($1, $2, $3, now() + ${UNCLAIMED})`, [key, bytes, crc32]);
  }

  /** Enters the stored blobs that have no row, so that they are removed in time. */
  async adopt(keys: string[]): Promise<void> {
    await this.database.query(
      `insert into dpp.blobs (key, remove_after) select unnest($1::text[]), now() + ${UNCLAIMED} on conflict do nothing`,
      [keys],
    );
  }

  /** Undefined for a blob that is due for removal, as for one that is gone. */
  async checksum(key: string): Promise<Checksum | undefined> {
    const text = `select bytes::float8, crc32::float8 from dpp.blobs
      where key = $1 and bytes is not null and not removing and coalesce(remove_after > now(), true)`;
    return (await this.database.query<Checksum>(text, [key]))[0];
  }

  async claim(query: Query, keys: string[]): Promise<void> {
    if (keys.length === 0) return;
    const text = 'update dpp.blobs set remove_after = null where key = any($1) and not removing returning key';
    if ((await query(text, [keys])).length === keys.length) return;
    throw new DppError('overloaded', 'A stored file expired before it was recorded. Try again.');
  }

  async release(query: Query, keys: string[]): Promise<void> {
    if (keys.length === 0) return;
    const text = `update dpp.blobs set remove_after = now() + $2 * interval '1 second' where key = any($1)`;
    await query(text, [keys, this.graceSeconds]);
  }

  /** The blobs that match a LIKE pattern, that no record names and that are not yet due. */
  async unclaimed(pattern: string): Promise<string[]> {
    const text = 'select key from dpp.blobs where key like $1 and remove_after > now() and not removing';
    return (await this.database.query<{ key: string }>(text, [pattern])).map(({ key }) => key);
  }

  /** Makes the blobs that match a LIKE pattern due, unless a record names them. Resolves to their keys. */
  async giveUp(pattern: string): Promise<string[]> {
    const text = 'update dpp.blobs set remove_after = now() where key like $1 and remove_after > now() returning key';
    return (await this.database.query<{ key: string }>(text, [pattern])).map(({ key }) => key);
  }

  /** Some blobs that are due, and can no longer be claimed. Any that are not struck out come up again. */
  async condemn(): Promise<string[]> {
    const rows = await this.database.query<{ key: string }>(
      `update dpp.blobs set removing = true, remove_after = now() + $1 * interval '1 second'
      where key in (select key from dpp.blobs where remove_after <= now()
        order by remove_after limit ${BATCH} for update skip locked)
      returning key`,
      [Math.max(1, this.graceSeconds)],
    );
    return rows.map(({ key }) => key);
  }

  async strikeOut(keys: string[]): Promise<void> {
    await this.database.query('delete from dpp.blobs where key = any($1) and removing', [keys]);
  }
}
