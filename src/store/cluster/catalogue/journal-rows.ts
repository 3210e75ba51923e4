// Journals in PostgreSQL: a row for each chunk of an entry, and one for each head. They belong to their items blob's
// row in the ledger, and go when it does.
import { crc32 } from 'node:zlib';
import { DamagedFileError } from '../../items/errors.js';
import type { Entry } from '../../journal/entry.js';
import { type Head, itemsBlob, type ReadyUpload } from '../../records.js';
import type { Query } from '../postgres/database.js';

const PAGE_ROWS = 1000;
/** The driver decodes a page on the event loop. */
const PAGE_BYTES = 2 ** 20;

interface Row extends Head {
  previous: number;
  part: number;
  parts: number;
  crc32: number;
  chunk: Buffer;
}

export async function insertEntry(query: Query, uploadId: string, entry: Entry): Promise<void> {
  const { previous, revision, count, chunks } = entry;
  const insert = 'insert into dpp.journal values ($1, $2, $3, $4, $5, $6, $7, $8)';
  const withHead = `with chunk as (${insert}) insert into dpp.heads values ($1, $2, $6)
    on conflict (blob) do update set revision = excluded.revision, count = excluded.count`;
  for (const [part, chunk] of chunks.entries()) {
    const values = [itemsBlob(uploadId), revision, part, chunks.length, previous, count, crc32(chunk), chunk];
    await query(part === 0 ? withHead : insert, values);
  }
}

/** Hands the entries that the new items file lacks over to it. */
export async function carryEntries(query: Query, fromId: string, to: ReadyUpload): Promise<void> {
  const text = 'update dpp.journal set blob = $2 where blob = $1 and revision > $3';
  await query(text, [itemsBlob(fromId), itemsBlob(to.id), to.folded ?? 0]);
}

/** By items blob: every head, or that of one upload. */
export async function readHeads(query: Query, uploadId?: string): Promise<Map<string, Head>> {
  const text = `select blob, revision::float8, count from dpp.heads${uploadId ? ' where blob = $1' : ''}`;
  const rows = await query<Head & { blob: string }>(text, uploadId ? [itemsBlob(uploadId)] : []);
  return new Map(rows.map(({ blob, ...head }) => [blob, head]));
}

export async function* readEntries(query: Query, id: string, after: number, through: number): AsyncGenerator<Entry> {
  const text = `select revision::float8, part, parts, previous::float8, count, crc32::float8, chunk from (
      select *, sum(length(chunk)) over (order by revision, part) - length(chunk) as bytes_before from (
        select * from dpp.journal where blob = $1 and (revision, part) > ($2, $3) and revision <= $4
        order by revision, part limit ${PAGE_ROWS}
      ) as page
    ) as sized where bytes_before < ${PAGE_BYTES} order by sized.revision, part`;
  let reached = after;
  let chunks: Buffer[] = [];
  const damage = (): Error =>
    new DamagedFileError(
      `The journal of ${itemsBlob(id)}`,
      `the changes after revision ${reached} are missing or altered`,
    );
  for (let last = { revision: after, part: 2 ** 31 - 1 }; reached < through; ) {
    const rows = await query<Row>(text, [itemsBlob(id), last.revision, last.part, through]);
    if (rows.length === 0) throw damage();
    for (const row of rows) {
      if (row.previous !== reached || row.part !== chunks.length || row.crc32 !== crc32(row.chunk)) throw damage();
      last = row;
      if (chunks.push(row.chunk) < row.parts) continue;
      yield { previous: reached, revision: row.revision, count: row.count, chunks };
      reached = row.revision;
      chunks = [];
    }
  }
}
