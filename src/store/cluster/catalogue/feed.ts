// The numbered log of changes, by which each replica keeps its copy of the catalogue.
import type { DatasetRecord } from '../../records.js';
import type { Query } from '../postgres/database.js';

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
  const json = record && JSON.stringify(record);
  await query('insert into dpp.changes (revision, name, record) select max(revision) + 1, $1, $2 from dpp.changes', [
    name,
    json,
  ]);
  await query(`delete from dpp.changes where made_at < now() - interval '1 hour'`);
  if (!json) await query('delete from dpp.datasets where name = $1', [name]);
  else {
    await query('insert into dpp.datasets values ($1, $2) on conflict (name) do update set record = $2', [name, json]);
  }
}

/** Undefined if the log no longer has that position. */
export async function entriesAfter(query: Query, { revision, stamp }: Position): Promise<Entry[] | undefined> {
  const [known, ...entries] = await query<Entry>(
    `select revision, stamp, name, case when revision > $1 then record end as record
    from dpp.changes where revision >= $1 order by revision`,
    [revision],
  );
  return known?.stamp === stamp ? entries : undefined;
}

/** One statement, so the records are those of the position. */
export async function snapshot(query: Query): Promise<{ position: Position; records: DatasetRecord[] }> {
  const rows = await query<Position & { record: DatasetRecord | null }>(
    `select revision, stamp, record
    from (select revision, stamp from dpp.changes order by revision desc limit 1) as last left join dpp.datasets on true`,
  );
  const [{ revision, stamp }] = rows;
  return { position: { revision, stamp }, records: rows.flatMap(({ record }) => record ?? []) };
}
