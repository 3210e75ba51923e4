import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { filesIn, INDEFINITE, points } from '../datasets/support.js';
import { eventually, startReplica, clusterTest as test, useClusters } from './support/cluster.js';

const newCluster = useClusters();

test('what one replica registers all serve, and changes reach them in two seconds with no notice', async () => {
  const cluster = await newCluster({ DPP_BLOB_GRACE_SECONDS: '0' });
  // This function shadows PostgreSQL's own, so every notification is lost.
  await cluster.sql(`create function public.pg_notify(text, text) returns void language sql as '';
    alter role dpp in database ${cluster.env.DPP_DATABASE_URL.split('/').at(-1)} set search_path = public, pg_catalog`);
  const [a, b] = await Promise.all([cluster.replica(), cluster.replica()]);
  const items = points(250, 6);
  expect((await a.put('shop', items)).status).toBe(201);
  await eventually(async () => expect(await b.describe('shop')).toEqual(await a.describe('shop')));
  const { body: slates } = await a.sample('shop');
  expect(slates.samples).toHaveLength(5);
  expect((await b.sample('shop')).body).toEqual(slates);
  const pages = [0, 100, 200].map((at) =>
    (at === 100 ? a : b).call('GET', `/datasets/shop/items?offset=${at}&limit=100`),
  );
  expect((await Promise.all(pages)).flatMap((page) => page.body.items.map(({ id }) => id))).toEqual(
    items.map(({ id }) => id),
  );

  expect((await b.put('shop', INDEFINITE, 'wait=true&kernel=precomputed')).body.code).toBe('invalid_kernel');
  expect((await a.sample('shop')).body).toEqual(slates);

  const twoSeconds = () => new Promise((resolve) => setTimeout(resolve, 2000));
  expect((await a.put('shop', points(50, 6, 'new'))).body.version).toBe(3);
  await twoSeconds();
  const { body: replaced } = await b.sample('shop');
  expect(replaced.version).toBe(3);
  expect(replaced).toEqual((await a.sample('shop')).body);

  expect((await b.call('DELETE', '/datasets/shop')).status).toBe(204);
  await twoSeconds();
  expect((await a.sample('shop')).status).toBe(404);
  await eventually(async () => expect(await cluster.s3.keys()).toEqual([expect.stringMatching(/\/cluster$/)]));
  await eventually(async () => expect(await cluster.sql('select id from dpp_jobs.job')).toEqual([]));

  a.child.kill('SIGTERM');
  expect(await a.exitCode).toBe(0);
});

test('on a shared volume, a serving replica leaves the work to a preparing one, which does not serve', async () => {
  const cluster = await newCluster({ volume: true });
  const serving = await cluster.replica({ DPP_ROLE: 'serve' });
  expect((await serving.put('shop', points(100, 4), '')).status).toBe(202);
  const preparing = await cluster.replica({ DPP_ROLE: 'prepare' });
  await eventually(async () => expect((await serving.sample('shop')).status).toBe(200));
  await preparing.printed(/dataset prepared/);
  expect(serving.output()).not.toContain('dataset prepared');
  expect(await preparing.sample('shop')).toMatchObject({
    status: 503,
    body: { detail: expect.stringContaining('only prepares') },
  });
});

test('shards that another replica computes give the very state that a single process does', async () => {
  const cluster = await newCluster({ DPP_SHARD_ITEMS: '1000', DPP_LEASE_SECONDS: '600', DPP_BLOB_GRACE_SECONDS: '0' });
  const [owner, single] = await Promise.all([cluster.replica(), startReplica({ DPP_WORKERS: '1' })]);
  const items = points(12_000, 4);
  const shards = (state) => cluster.sql(`select output from dpp_jobs.job where name = 'shard' and state = $1`, [state]);
  // Each shard that the owner takes for itself costs it a second, so the pass lasts long enough to be caught.
  await cluster.sql(`create function slow() returns trigger language plpgsql as 'begin perform pg_sleep(1); return old; end';
    create trigger slow before delete on dpp_jobs.job for each row when (old.state = 'created') execute function slow()`);
  await owner.put('large', items, 'landmarks=64');
  // Frozen in the middle of its pass, the owner leaves the rest to the other, however the cores are shared out.
  await eventually(async () => expect(await shards('created')).not.toEqual([]));
  owner.child.kill('SIGSTOP');
  const helper = await cluster.replica();
  await eventually(async () => expect([...(await shards('created')), ...(await shards('active'))]).toEqual([]));
  const helped = (await shards('completed')).map(({ output }) => output.result);
  expect(helped).not.toEqual([]);
  cluster.s3.requests.length = 0;
  owner.child.kill('SIGCONT');
  await eventually(async () => expect((await helper.describe('large')).status).toBe('ready'));
  const fetches = (key) => cluster.s3.requests.filter((line) => line.startsWith('GET') && line.includes(key)).length;
  expect(helped.map(fetches)).toEqual(helped.map(() => 1));

  await single.put('large', items, 'landmarks=64&wait=true');
  const [expected] = filesIn(join(single.cwd, 'data'), 'blobs', '.state');
  const state = await cluster.s3.read((await cluster.s3.keys()).find((key) => key.endsWith('.state')));
  expect(state.equals(readFileSync(expected))).toBe(true);
  expect((await helper.sample('large')).body).toEqual((await single.sample('large')).body);
  await eventually(async () => expect((await cluster.s3.keys()).join()).not.toContain('parcel'));
});
