import { expect } from 'vitest';
import { points } from '../datasets/support.js';
import { eventually, clusterTest as test, useClusters } from './support/cluster.js';

const newCluster = useClusters();
const SAVING = /^PUT .*\.state/;

test('loaded datasets serve through an outage of either service, writes get 503, and all recovers', async () => {
  const cluster = await newCluster({ DPP_LEASE_SECONDS: '2' });
  const { postgres, s3 } = cluster;
  const [a, b] = await Promise.all([cluster.replica(), cluster.replica({ DPP_ROLE: 'serve' })]);
  await a.put('cold', points(60, 4));
  await b.put('warm', points(80, 4));
  const { body: slates } = await b.sample('warm');
  expect(slates.samples).toHaveLength(5);

  async function expectDegraded() {
    for (const replica of [a, b]) {
      const refused = await replica.put('warm', points(10, 4));
      expect(refused).toMatchObject({ status: 503, body: { code: 'overloaded' } });
      expect(refused.headers.has('retry-after')).toBe(true);
      expect(refused.body.detail).not.toContain('127.0.0.1');
      expect((await replica.sample('warm')).body).toEqual(slates);
      expect((await replica.call('GET', '/readyz')).status).toBe(200);
    }
    expect((await b.sample('cold')).status).toBe(503);
  }

  s3.setDown(true);
  await expectDegraded();
  s3.setDown(false);

  // PostgreSQL goes down under a preparation that is about to commit.
  const saving = s3.hold(SAVING);
  expect((await b.put('midway', points(70, 4), '')).status).toBe(202);
  await saving.caught;
  await postgres.stop();
  try {
    saving.open();
    await expectDegraded();
    expect((await a.call('DELETE', '/datasets/warm')).status).toBe(503);
    expect((await b.call('GET', '/datasets')).body.datasets).toHaveLength(3);
  } finally {
    await postgres.start();
  }

  for (const name of ['midway', 'cold']) await eventually(async () => expect((await b.sample(name)).status).toBe(200));
  expect((await b.put('warm', points(10, 4))).body).toMatchObject({ status: 'ready', version: 2 });

  await postgres.stop();
  a.child.kill('SIGTERM');
  expect(await a.exitCode.finally(postgres.start)).toBe(0);
});

test('with the default settings, another replica finishes the preparation of a killed one within 30 s', async () => {
  const cluster = await newCluster();
  const replicas = await Promise.all(['a', 'b'].map((id) => cluster.replica({ DPP_S3_ACCESS_KEY_ID: id })));
  const saving = cluster.s3.hold(SAVING);
  await replicas[0].put('shop', points(100, 4), '');
  const [victim, survivor] = (await saving.caught) === 'a' ? replicas : replicas.toReversed();
  await eventually(async () => expect((await survivor.describe('shop')).pending.phase).toBe('saving'));
  victim.child.kill('SIGKILL');
  await victim.exitCode;
  saving.open();
  await eventually(async () => expect((await survivor.sample('shop')).status).toBe(200), 30_000);
  await survivor.printed(/a replica fell silent/);
});

test('a frozen replica that wakes with a finished job changes nothing, and leaves no blob', async () => {
  const cluster = await newCluster({ DPP_LEASE_SECONDS: '2', DPP_BLOB_GRACE_SECONDS: '0' });
  const late = await cluster.replica();
  const saving = cluster.s3.hold(SAVING);
  await late.put('shop', points(100, 4, 'old'), '');
  await saving.caught;
  late.child.kill('SIGSTOP');
  saving.open();

  const other = await cluster.replica();
  await eventually(async () => expect(await other.describe('shop')).toMatchObject({ status: 'ready', version: 1 }));
  await other.put('shop', points(50, 4, 'new'));
  const { body: slates } = await other.sample('shop');
  expect(slates.version).toBe(2);
  const catalogue = await cluster.sql('select record from dpp.datasets');

  late.child.kill('SIGCONT');
  await eventually(async () => expect((await late.sample('shop')).body).toEqual(slates));
  // The marker, and the items and state of version 2.
  await eventually(async () => expect(await cluster.s3.keys()).toHaveLength(3));
  expect(await cluster.sql('select record from dpp.datasets')).toEqual(catalogue);
});
