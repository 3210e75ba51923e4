import { expect } from 'vitest';
import { points } from '../datasets/support.js';
import { eventually, clusterTest as test, useClusters } from './support/cluster.js';

const newCluster = useClusters();
const ITEMS = '/datasets/shop/items';
const timeout = 240_000;

const sampleAt = async (replica, minRevision) =>
  (await replica.call('POST', '/sample', { dataset: 'shop', k: 3, count: 5, seed: 7, minRevision })).body;

test('writes on any replica are serialised, reach the others, and outlast a compaction', { timeout }, async () => {
  const cluster = await newCluster();
  const replicas = await Promise.all([cluster.replica(), cluster.replica({ DPP_ROLE: 'serve' })]);
  const [a, b] = replicas;
  await a.put('shop', points(40, 4), 'wait=true&landmarks=20&maxK=3');
  await eventually(async () => expect((await b.sample('shop')).status).toBe(200));

  // Large enough for several chunks and pages, and for a compaction, which the patches race with.
  const bulky = points(1100, 4, 'n').map((item) => ({ ...item, metadata: { text: 'x'.repeat(1200) } }));
  expect((await b.call('POST', ITEMS, bulky)).body).toMatchObject({ revision: 2, added: 1100 });
  const revisions = [];
  const fields = {};
  do {
    const patches = Array.from({ length: 8 }, (_, at) => {
      const metadata = { [`f${revisions.length + at}`]: 1 };
      Object.assign(fields, metadata);
      return replicas[at % 2].call('PATCH', `${ITEMS}/p0`, { metadata });
    });
    for (const { body } of await Promise.all(patches)) revisions.push(body.revision);
  } while (revisions.length < 24 || (revisions.length < 400 && !a.output().includes('dataset compacted')));
  await a.printed(/dataset compacted/);
  expect(new Set(revisions).size).toBe(revisions.length);

  const { revision } = (await a.call('DELETE', `${ITEMS}/p1`)).body;
  expect(revision).toBe(revisions.length + 4);
  // With no `minRevision` to make it look.
  await eventually(async () => expect((await b.sample('shop')).body.revision).toBe(revision));
  const slates = await sampleAt(a, revision);
  for (const replica of [b, await cluster.replica()]) {
    expect(await sampleAt(replica, revision)).toEqual(slates);
    expect((await replica.call('GET', `${ITEMS}/p0`)).body.metadata).toEqual(fields);
    expect(await replica.describe('shop')).toMatchObject({ revision, items: 1139 });
  }
});

test('in an outage writes get 503 and draws go on; damage to the journal is reported', { timeout }, async () => {
  const cluster = await newCluster({ DPP_BLOB_GRACE_SECONDS: '0' });
  const a = await cluster.replica();
  await a.put('shop', points(20, 4));
  const write = (id) => a.call('PUT', `${ITEMS}/${id}`, { vector: [1, 2, 3, 4] });
  await write('kept');
  const slates = await sampleAt(a, 2);
  await cluster.postgres.stop();
  try {
    expect(await write('refused')).toMatchObject({ status: 503, body: { code: 'overloaded' } });
    expect(await sampleAt(a, 2)).toEqual(slates);
  } finally {
    await cluster.postgres.start();
  }
  cluster.s3.setDown(true);
  await eventually(async () => expect((await write('later')).body).toMatchObject({ revision: 3, items: 22 }));
  cluster.s3.setDown(false);

  // What a replica of a release without journals would read, and do.
  const [{ record }] = await cluster.sql('select record from dpp.datasets');
  expect([record.ready, record.failed.error.code]).toEqual([undefined, 'newer_format']);
  await expect(cluster.sql(`update dpp.datasets set record = '{}'`)).rejects.toThrow('Upgrade dpp-server');

  await cluster.sql('update dpp.journal set chunk = set_byte(chunk, 9, 0) where revision = 2');
  const b = await cluster.replica();
  expect((await sampleAt(b)).detail).toMatch(/journal .* is damaged/);
  expect((await b.put('shop', points(5, 4))).body).toMatchObject({ status: 'ready', revision: 4 });
  await eventually(async () =>
    expect(await cluster.sql('select from dpp.journal union select from dpp.heads')).toEqual([]),
  );
});
