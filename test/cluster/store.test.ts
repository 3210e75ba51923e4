// What only the cluster's store does, with several replicas' stores in this process.
import { randomBytes } from 'node:crypto';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { readSettings } from '../../src/cli/settings.js';
import { blobsOf } from '../../src/store/records.js';
import { withBlob } from '../../src/store/with-blob.js';
import { expectChangedGrid } from '../datasets/changes/support.js';
import { openService, tempFolder } from '../datasets/support.js';
import { addUpload, bump, putBlob, readBlob, remove } from '../store/contract-support.js';
import { eventually, clusterTest as test, useClusters } from './support/cluster.js';

const newCluster = useClusters();
const never = new AbortController().signal;

test('replicas that start together migrate once, and lose none of their changes; a newer schema is refused', async () => {
  const cluster = await newCluster();
  const stores = await Promise.all([1, 2, 3, 4].map(() => cluster.store()));
  expect(await cluster.sql('select version from dpp.migrations')).toEqual([{ version: 1 }, { version: 2 }]);
  await Promise.all([...stores, ...stores].map((store) => bump(store, 'a')));
  await eventually(() => expect(stores.map((store) => store.catalogue.get('a').lastVersion)).toEqual([8, 8, 8, 8]));

  await cluster.sql('insert into dpp.migrations values (99)');
  await expect(cluster.store()).rejects.toThrow(/DPP_DATABASE_URL.*version 99.*Upgrade/);
});

const fixture = (path) => new URL(`../fixtures/${path}`, import.meta.url);

async function clusterOfVersion(version) {
  const cluster = await newCluster({ volume: true });
  await cluster.sql(readFileSync(fixture(`cluster-v${version}.sql`), 'utf8'));
  const [{ id }] = await cluster.sql('select id from dpp.cluster');
  cpSync(fixture(`store-v${version}/blobs`), join(cluster.env.DPP_DATA_DIR, id), { recursive: true });
  writeFileSync(join(cluster.env.DPP_DATA_DIR, id, 'cluster'), '');
  return cluster;
}

test('a database and a volume of version 2 are read, with their journal', async () => {
  const { cluster } = readSettings((await clusterOfVersion(2)).env);
  await expectChangedGrid((await openService({ cluster })).service);
});

test('a database and a volume of version 1 are read', async () => {
  const store = await (await clusterOfVersion(1)).store();
  const keys = blobsOf(store.catalogue.get('grid'));
  expect(keys).toHaveLength(2);
  for (const key of keys) expect(await readBlob(store, key)).toEqual(readFileSync(fixture(`store-v1/blobs/${key}`)));
  await addUpload(store, 'grid');
  expect(store.catalogue.get('grid').lastVersion).toBe(2);
});

test('a replica that is given another place for blobs, or a bucket that is not there, does not start', async () => {
  const cluster = await newCluster();
  await cluster.store();
  await expect(cluster.store({ DPP_S3_PREFIX: 'other' })).rejects.toThrow(/DPP_S3_BUCKET.*the same place/);
  await expect(cluster.store({ DPP_S3_BUCKET: 'absent' })).rejects.toThrow(/DPP_S3_BUCKET.*does not exist/);
});

test('a volume that is away gives a 503, and its blobs are not taken for lost', async () => {
  const cluster = await newCluster({ volume: true });
  const [writer, reader] = [await cluster.store(), await cluster.store()];
  const { key } = await addUpload(writer, 'a');
  const [mounted, away] = [cluster.env.DPP_DATA_DIR, join(tempFolder(), 'away')];
  renameSync(mounted, away);
  await expect(readBlob(reader, key)).rejects.toMatchObject({ code: 'overloaded' });
  await expect(addUpload(writer, 'b')).rejects.toMatchObject({ code: 'overloaded' });
  renameSync(away, mounted);
  expect(String(await readBlob(reader, key))).toBe('items');
});

test('a replica whose place in the log is gone, as after a restore, reads the catalogue again', async () => {
  const cluster = await newCluster();
  const store = await cluster.store();
  for (const name of ['kept', 'lost']) await bump(store, name);
  const seen = [];
  store.catalogue.watch((name, record) => seen.push([name, record]));
  await cluster.sql(`delete from dpp.datasets where name = 'lost'; update dpp.changes set stamp = gen_random_uuid()`);
  await eventually(() => expect(seen).toEqual([['lost', undefined]]));
  expect(store.catalogue.list().map(({ name }) => name)).toEqual(['kept']);
});

test('a large blob goes up in parts; a damaged copy is fetched again, and a damaged original is refused', async () => {
  const cluster = await newCluster();
  const [writer, reader] = [await cluster.store(), await cluster.store()];
  const bytes = randomBytes(17 * 2 ** 20);
  await putBlob(writer, 'large', bytes);
  expect(cluster.s3.requests.filter((line) => line.includes('partNumber'))).toHaveLength(3);
  const downloads = () => cluster.s3.requests.filter((line) => /^GET .*\/large/.test(line)).length;
  await Promise.all([readBlob(reader, 'large'), readBlob(reader, 'large')]);
  const damage = async () => writeFileSync(await reader.blobs.localPath('large'), 'damage', { flag: 'r+' });
  await damage();
  expect(downloads()).toBe(1);
  expect((await readBlob(reader, 'large')).equals(bytes)).toBe(true);
  expect(downloads()).toBe(2);

  await damage();
  const key = (await cluster.s3.keys()).find((each) => each.endsWith('/large'));
  await cluster.s3.write(key, bytes.subarray(0, 1000));
  await expect(readBlob(reader, 'large')).rejects.toMatchObject({ name: 'DamagedFileError' });
});

test('local copies stay within their bound, but for one in use; what a killed replica left is cleared', async () => {
  const cluster = await newCluster({ DPP_LOCAL_MB: '1' });
  const abandoned = join(cluster.env.DPP_LOCAL_DIR, `dpp-replica-${'0'.repeat(36)}`);
  const foreign = join(cluster.env.DPP_LOCAL_DIR, 'other');
  for (const path of [abandoned, foreign]) {
    mkdirSync(path);
    utimesSync(path, 0, 0);
  }
  const store = await cluster.store();
  await eventually(() => expect([abandoned, foreign].map(existsSync)).toEqual([false, true]));

  const files = () => readdirSync(dirname(store.blobs.scratchPath()));
  const bytes = randomBytes(400_000);
  await putBlob(store, 'a', bytes);
  await withBlob(store.blobs, 'a', async (path) => {
    for (const key of ['b', 'c', 'd', 'e']) await putBlob(store, key, bytes);
    await eventually(() => expect(files()).toHaveLength(3));
    expect(existsSync(path)).toBe(true);
  });
  await eventually(() => expect(files()).toHaveLength(2));
  expect((await readBlob(store, 'a')).equals(bytes)).toBe(true);
});

test('strays are found on every page of the listing and removed, and nothing else is', async () => {
  const cluster = await newCluster({ DPP_BLOB_GRACE_SECONDS: '0' });
  const first = await cluster.store();
  await addUpload(first, 'a');
  await first.close();
  await cluster.s3.write('another-cluster/blob', Buffer.from('x'));
  const kept = await cluster.s3.keys();
  const [{ id }] = await cluster.sql('select id from dpp.cluster');
  for (let stray = 0; stray < 1010; stray++) await cluster.s3.write(`${id}/stray-${stray}`, Buffer.from('x'));

  await cluster.store();
  const waiting = () => cluster.sql(`select key from dpp.blobs where remove_after > now() + interval '23 hours'`);
  await eventually(async () => expect(await waiting()).toHaveLength(1010));
  expect(cluster.s3.requests.some((line) => line.includes('continuation-token'))).toBe(true);
  await cluster.sql(`update dpp.blobs set remove_after = remove_after - interval '1 day'`);
  await eventually(async () => expect(await cluster.sql('select key from dpp.blobs')).toHaveLength(1), 80_000);
  expect(await cluster.s3.keys()).toEqual(kept);
});

test('an old blob waits out its grace, and one that is being removed cannot be named again', async () => {
  const cluster = await newCluster();
  const store = await cluster.store();
  const { key } = await addUpload(store, 'a');
  const record = store.catalogue.get('a');
  await remove(store, 'a');
  expect(await cluster.sql(`select key from dpp.blobs where remove_after > now() + interval '30 s'`)).toEqual([
    { key },
  ]);
  await cluster.sql('update dpp.blobs set removing = true');
  await expect(store.catalogue.update('a', () => record)).rejects.toMatchObject({ code: 'overloaded' });
  expect(await cluster.sql('select name from dpp.datasets')).toEqual([]);
});

test('the offering replica computes the shards that are not taken, that fail or that are late', async () => {
  const cluster = await newCluster({ DPP_SHARD_ITEMS: '1' });
  const [offering, helping] = [await cluster.store(), await cluster.store()];
  const { upload } = await addUpload(offering, 'a');
  const offered = await offering.shards.offer('a', upload, { shards: 4, weights: Float64Array.of(1, 2, 3, 4) });
  const taken = [];
  helping.shards.work(1, async () => ({
    async run(pass, shard, signal) {
      taken.push(shard);
      if (shard === 3) return pass.weights.slice(shard);
      if (shard === 1) await new Promise((resolve) => signal.addEventListener('abort', resolve));
      throw new Error('no result');
    },
    release() {},
  }));
  await eventually(() => expect(taken).toEqual([3, 2, 1]));
  const results = [];
  for (const shard of [0, 1, 2, 3]) results.push(await offered.result(shard, async () => 'own', never));
  expect(results).toEqual(['own', 'own', 'own', Float64Array.of(4)]);
});
