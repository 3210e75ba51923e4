import type { Query } from './database.js';

/** Version n of the schema is the first n of these. A released one is never edited. */
const MIGRATIONS = [
  `create table dpp.cluster (id uuid primary key, marked boolean not null default false);
  insert into dpp.cluster (id) values (gen_random_uuid());

  -- json, since jsonb refuses a NUL in a string, and a record quotes its upload.
  create table dpp.datasets (name text primary key, record json not null);

  create table dpp.changes (
    revision bigint primary key,
    stamp uuid not null default gen_random_uuid(),
    made_at timestamptz not null default now(),
    name text,
    record json
  );
  insert into dpp.changes (revision) values (0);

  create table dpp.blobs (
    key text primary key,
    bytes bigint,
    crc32 bigint,
    remove_after timestamptz,
    removing boolean not null default false
  );
  create index on dpp.blobs (remove_after) where remove_after is not null;

  create table dpp.leases (job_id uuid primary key, upload_id text not null, renewed_at timestamptz not null, progress json);`,

  `create table dpp.journal (
    blob text not null references dpp.blobs on delete cascade,
    revision bigint not null,
    part integer not null,
    parts integer not null,
    previous bigint not null,
    count integer not null,
    crc32 bigint not null,
    chunk bytea not null,
    primary key (blob, revision, part)
  );
  -- Vectors do not compress.
  alter table dpp.journal alter chunk set storage external;

  create table dpp.heads (
    blob text primary key references dpp.blobs on delete cascade,
    revision bigint not null,
    count integer not null
  );

  -- A replica of an earlier release may still be running. It must not rewrite a record that it cannot read.
  alter table dpp.datasets add format integer not null default 1;
  create function dpp.require_format() returns trigger language plpgsql as $$
  begin
    if coalesce(nullif(current_setting('dpp.format', true), ''), '1')::integer < old.format then
      raise exception 'Dataset % has format version %. Upgrade dpp-server.', old.name, old.format;
    end if;
    return null;
  end $$;
  create trigger require_format after update or delete on dpp.datasets
    for each row execute function dpp.require_format();`,
];

/** Call it in a transaction that holds the migrations lock. */
export async function migrate(query: Query): Promise<void> {
  const [{ fresh }] = await query<{ fresh: boolean }>(`select to_regclass('dpp.migrations') is null as fresh`);
  if (fresh) {
    await query(`create schema if not exists dpp;
      create table dpp.migrations (version integer primary key, applied_at timestamptz not null default now())`);
  }
  const [{ version }] = await query<{ version: number }>(
    'select coalesce(max(version), 0) as version from dpp.migrations',
  );
  if (version > MIGRATIONS.length) {
    throw new Error(
      `Its schema has version ${version}, but this release reads up to ${MIGRATIONS.length}. Upgrade dpp-server.`,
    );
  }
  for (let next = version; next < MIGRATIONS.length; next++) {
    await query(MIGRATIONS[next]);
    await query('insert into dpp.migrations (version) values ($1)', [next + 1]);
  }
}
