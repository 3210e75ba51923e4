// The numbered log of changes, by which each replica keeps its copy of the catalogue.
import type { DatasetRecord } from '../../records.js';
import type { Query } from '../postgres/database.js';
import { unwrap, wrap } from './stored-record.js';

export interface Position {
  revision: string;
  /** Tells this revision from one of the same number, made after a backup was restored. */
  stamp: string;
}

export interface Entry extends Position {
  name: string;
  record: DatasetRecord | null;
}

/** The catalogue lock must be held, so that revisions have no gaps and commit in order. */
export async function append(query: Query, name: string, record: DatasetRecord | undefined): Promise<void> {
  const stored = record && wrap(record);
  const json = stored && JSON.stringify(stored);
  await query(`set local dpp.format = '2'`);
  await query('insert into dpp.changes (revision, name, record) select max(revision) + 1, $1, $2 from dpp.changes', [
    name,
    json,
  ]);
  await query(`delete from dpp.changes where made_at < now() - interval '1 hour'`);
  if (!json) await query('delete from dpp.datasets where name = $1', [name]);
  else {
    const text =
      'insert into dpp.datasets values ($1, $2, $3) on conflict (name) do update set record = $2, format = $3';
    await query(text, [name, json, stored?.format2 ? 2 : 1]);
  }
}

/** Undefined if the log no longer has that position. */
export async function entriesAfter(query: Query, { revision, stamp }: Position): Promise<Entry[] | undefined> {
  const [known, ...entries] = await query<Entry>(
    `select revision, stamp, name, case when revision > $1 then record end as record
    from dpp.changes where revision >= $1 order by revision`,
    [revision],
  );
  if (known?.stamp !== stamp) return undefined;
  return entries.map((entry) => ({ ...entry, record: entry.record && unwrap(entry.record) }));
}

/** One statement, so the records are those of the position. */
export async function snapshot(query: Query): Promise<{ position: Position; records: DatasetRecord[] }> {
  const rows = await query<Position & { record: DatasetRecord | null }>(
    `select revision, stamp, record
    from (select revision, stamp from dpp.changes order by revision desc limit 1) as last left join dpp.datasets on true`,
  );
  const [{ revision, stamp }] = rows;
  return { position: { revision, stamp }, records: rows.flatMap(({ record }) => (record ? unwrap(record) : [])) };
}
