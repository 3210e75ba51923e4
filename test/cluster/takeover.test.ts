import { expect } from 'vitest';
import { points } from '../datasets/support.js';
import { addUpload } from '../store/contract-support.js';
import { eventually, startReplica, clusterTest as test, useClusters } from './support/cluster.js';

const newCluster = useClusters();
const never = new AbortController().signal;
const RESULT = /\.\d+\.[0-9a-f-]{36}\.parcel$/;
const resultsIn = async ({ s3 }) => (await s3.keys()).filter((key) => RESULT.test(key));

test('a pass that is offered again keeps the sound results of that very pass, and of no other', async () => {
  const cluster = await newCluster({ DPP_SHARD_ITEMS: '1' });
  const [first, helping, second] = [await cluster.store(), await cluster.store(), await cluster.store()];
  const { upload } = await addUpload(first, 'a');
  const passOf = (weight) => ({ shards: 5, weights: Float64Array.of(weight) });
  async function run(store, pass, who, shards = [0, 1, 2, 3, 4]) {
    const offered = await store.shards.offer('a', upload, pass);
    const results = [];
    for (const shard of shards) results.push(await offered.result(shard, async () => `${who} ${shard}`, never));
    return results;
  }
  await run(first, passOf(1), 'first', [0, 1, 2]);
  helping.shards.work(1, async () => ({
    run: async (_pass, shard) => (shard === 4 ? 'helper 4' : Promise.reject(new Error('no result'))),
    release() {},
  }));
  await eventually(async () => expect(await resultsIn(cluster)).toHaveLength(4));
  await eventually(async () =>
    expect(await cluster.sql(`select from dpp_jobs.job where state = 'failed'`)).toHaveLength(1),
  );
  await helping.jobs.stop();
  const damaged = (await resultsIn(cluster)).find((key) => key.split('.').at(-3) === '1');
  await cluster.s3.write(damaged, Buffer.from('damaged'));

  expect(await run(second, passOf(2), 'other')).toEqual([0, 1, 2, 3, 4].map((shard) => `other ${shard}`));
  expect(await run(second, passOf(1), 'second')).toEqual(['first 0', 'second 1', 'first 2', 'second 3', 'helper 4']);
});

test.for(['SIGKILL', 'SIGTERM'])('after %s, the next replica computes no finished shard again', async (signal) => {
  const cluster = await newCluster({ DPP_SHARD_ITEMS: '1000', DPP_LEASE_SECONDS: '2', DPP_BLOB_GRACE_SECONDS: '0' });
  const [first, single] = await Promise.all([cluster.replica(), startReplica({ DPP_WORKERS: '1' })]);
  const items = points(12_000, 4);
  const saving = cluster.s3.hold(/^PUT .*\.state/);
  await first.put('large', items, 'landmarks=64');
  await saving.caught;
  let finished = [];
  await eventually(async () => {
    finished = await resultsIn(cluster);
    const entered = await cluster.sql('select key from dpp.blobs where key ~ $1', [RESULT.source]);
    expect(finished).toHaveLength(entered.length);
  });
  expect(finished.length).toBeGreaterThan(1);
  first.child.kill(signal);
  await first.exitCode;
  saving.open();

  cluster.s3.requests.length = 0;
  const second = await cluster.replica();
  await eventually(async () => expect((await second.describe('large')).status).toBe('ready'));
  const lines = cluster.s3.requests.map((line) => line.split('?')[0]).filter((line) => RESULT.test(line));
  expect(lines.filter((line) => line.startsWith('GET'))).toHaveLength(finished.length);
  expect(lines.filter((line) => line.startsWith('PUT'))).toEqual([]);
  await single.put('large', items, 'landmarks=64&wait=true');
  expect((await second.sample('large')).body).toEqual((await single.sample('large')).body);
  await eventually(async () => expect((await cluster.s3.keys()).join()).not.toContain('parcel'));
});

test('an empty queue is filled again from the catalogue, once', async () => {
  const cluster = await newCluster();
  const before = await cluster.store();
  const { job } = await addUpload(before, 'a');
  await before.close();
  await cluster.sql('drop schema dpp_jobs cascade');

  const runs = [];
  for (const store of [await cluster.store(), await cluster.store()]) {
    store.jobs.work((given, signal) => {
      runs.push(given);
      return new Promise((resolve) => signal.addEventListener('abort', resolve));
    });
  }
  await eventually(() => expect(runs).toEqual([job]));
  expect(await cluster.sql('select data from dpp_jobs.job')).toEqual([{ data: job }]);
});
