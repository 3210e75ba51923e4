import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { body, filesIn, INDEFINITE, openService } from '../support.js';
import { register, sampledStamp, settledStamps } from './stamped.mjs';

test('concurrent uploads each get a version, the highest wins, and what serves only moves forward', async () => {
  const { service, dataDir } = await openService({ workers: 2 });
  const served = [];
  let writing = true;
  const reader = (async () => {
    for (; writing; await setTimeout(1)) served.push(await sampledStamp(service, 'shop'));
  })();
  const stamps = [1, 2, 3, 4, 5, 6, 7, 8];
  const registrations = await Promise.all(stamps.map((stamp) => register(service, 'shop', stamp)));
  const versions = registrations.map((each) => each.description.pending.version);
  expect(versions.toSorted()).toEqual(stamps);
  expect(registrations.filter((each) => each.created)).toHaveLength(1);
  for (const [at, each] of registrations.entries())
    expect((await each.ready()).version).toBeGreaterThanOrEqual(versions[at]);
  writing = false;
  await reader;

  expect(await settledStamps(service)).toEqual({ shop: stamps[versions.indexOf(8)] });
  const order = served.map((each) => each?.version ?? 0);
  expect(order).toEqual(order.toSorted());
  for (const { stamp, version } of served.filter(Boolean)) expect(version).toBe(versions[stamp - 1]);
  await service.close();
  expect(filesIn(dataDir, 'blobs')).toHaveLength(2);
});

test('an upload that fails does not take an earlier pending one with it', async () => {
  const { service } = await openService();
  const good = await register(service, 'shop', 1);
  const bad = await service.register('shop', body(INDEFINITE), { kernel: 'precomputed' });
  await expect(bad.ready()).rejects.toMatchObject({ code: 'invalid_kernel' });
  await good.ready();
  expect(await service.describe('shop')).toMatchObject({
    status: 'ready',
    version: 1,
    error: { code: 'invalid_kernel' },
  });
});

test('uploads, deletes and samples racing on one name end the same in memory and on disk', async () => {
  // With nothing resident, draws read files that are being removed.
  const { service, dataDir, logged } = await openService({ cacheBytes: 1 });
  const unlessDeleted = (error) => expect(error.code).toBe('dataset_not_found');
  const repeat = async (times, work) => {
    for (let step = 1; step <= times; step++) await work(step);
  };
  const upload = async (stamp) => (await register(service, 'shop', stamp)).ready().catch(unlessDeleted);
  let writing = true;
  const others = [
    () => sampledStamp(service, 'shop'),
    () => setTimeout(60).then(() => service.delete('shop').catch(unlessDeleted)),
  ].map(async (work) => {
    for (; writing; await setTimeout(1)) await work();
  });
  await Promise.all([repeat(12, upload), repeat(12, (step) => upload(100 + step))]);
  writing = false;
  await Promise.all(others);
  await upload(500);
  await service.close();
  expect(logged.filter((message) => !/^dataset (prepared|loaded)$|overfills/.test(message))).toEqual([]);
  expect(filesIn(dataDir, 'blobs')).toHaveLength(2);
  expect(await settledStamps((await openService({ dataDir })).service)).toEqual({ shop: 500 });
});
