// A record as PostgreSQL holds it. A replica of a release without journals may still be running, and would go on
// serving items that have changed. So a record of format 2 reads, to such a replica, as a dataset that has failed.
import { type DatasetRecord, formatOf } from '../../records.js';
import type { Query } from '../postgres/database.js';

export type StoredRecord = DatasetRecord & { format2?: DatasetRecord };

const ERROR = {
  code: 'newer_format',
  detail: 'Its items have been changed, which this release cannot read. Upgrade dpp-server.',
};

export function wrap(record: DatasetRecord): StoredRecord {
  if (!record.ready || formatOf(record) === 1) return record;
  const { name, lastVersion, pending, ready } = record;
  return { name, lastVersion, pending, failed: { ...ready, version: lastVersion, error: ERROR }, format2: record };
}

export function unwrap(stored: StoredRecord): DatasetRecord {
  return stored.format2 ?? stored;
}

/** Reads a record, and keeps others from changing it or appending to its journal until the transaction ends. */
export async function lockRecord(query: Query, name: string): Promise<DatasetRecord | undefined> {
  const text = 'select record from dpp.datasets where name = $1 for update';
  const [row] = await query<{ record: StoredRecord }>(text, [name]);
  return row && unwrap(row.record);
}
