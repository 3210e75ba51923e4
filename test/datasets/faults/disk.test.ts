import { dirname } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Pool } from '../../../src/datasets/workers/pool.js';
import { TASKS } from '../../../src/datasets/workers/tasks.js';
import { filesIn, openService } from '../support.js';
import { disk, watchDisk } from './failing-files.js';
import { register, sampledStamp, settledStamps } from './stamped.mjs';

vi.mock('node:fs', async (real) => (await import('./failing-files.js')).failingFs(await real()));
vi.mock('node:fs/promises', async (real) => (await import('./failing-files.js')).failingPromises(await real()));
vi.mock('piscina', async () => (await import('./failing-files.js')).NO_THREADS);
// Tasks run on this thread, where their file operations can be seen.
vi.spyOn(Pool.prototype, 'run').mockImplementation(async (name, input) => TASKS[name](input, () => {}));
afterEach(() => watchDisk(undefined));

async function withFirstVersion() {
  const opened = await openService();
  await register(opened.service, 'shop', 1);
  // Logged after the last file operation, which comes later than the version begins to serve.
  await vi.waitFor(() => expect(opened.logged).toContain('dataset prepared'), { timeout: 30_000, interval: 2 });
  return opened;
}

/** Replaces stamp 1 by stamp 2 under `faults`, and gives the folder once the service has come to rest and closed. */
async function replaceUnder(faults) {
  const { service, dataDir } = await withFirstVersion();
  watchDisk(dataDir, faults);
  const refusal = await register(service, 'shop', 2).then(
    () => undefined,
    (error) => error,
  );
  const stamps = await settledStamps(service);
  await service.close();
  const { operations } = disk;
  watchDisk(undefined);
  return { dataDir, refusal, stamps, operations };
}

test('every file is synced before the rename that commits it, and every blob before its record', async () => {
  const { operations } = await replaceUnder({});
  const renames = [...operations.entries()].filter(([, each]) => each.operation === 'rename');
  expect(renames.map(([, each]) => each.place)).toEqual(['blobs', 'catalogue', 'catalogue', 'blobs', 'catalogue']);
  for (const [at, { path, target }] of renames) {
    expect(operations.slice(0, at).findLast((each) => each.path === path).operation).toBe('sync');
    const next = operations.slice(at + 1).find((each) => /^(sync|rename)$/.test(each.operation));
    expect(next).toMatchObject({ operation: 'sync', path: dirname(target) });
  }
  const firstRemoval = operations.findIndex((each) => each.operation === 'rm' && each.place === 'blobs');
  expect(firstRemoval).toBeGreaterThan(operations.findLastIndex((each) => each.operation === 'sync'));
});

test('one failed file operation leaves the old version or the new, as answered', { timeout: 300_000 }, async () => {
  const total = (await replaceUnder({})).operations.length;
  let refused = 0;
  for (let n = 1; n <= total; n++) {
    // Most steps take several operations, and so meet both kinds of error.
    const code = n % 2 ? 'ENOSPC' : 'EIO';
    const { dataDir, refusal, stamps, operations } = await replaceUnder({ failFrom: n, failTo: n, code });
    const where = `operation ${n}: ${JSON.stringify(operations[n - 1])}`;
    expect(stamps, where).toEqual({ shop: refusal ? 1 : 2 });
    if (refusal) expect(refusal.code, where).toBe(code === 'ENOSPC' ? 'storage_full' : code);
    refused += refusal ? 1 : 0;

    const { service } = await openService({ dataDir });
    expect(await settledStamps(service), where).toEqual(stamps);
    expect(service.stats().preparations, where).toBe(0);
    expect([filesIn(dataDir, 'blobs').length, filesIn(dataDir, 'scratch').length], where).toEqual([2, 0]);
    await service.close();
  }
  expect(Math.min(refused, total - refused)).toBeGreaterThan(10);
});

test('a disk that stays full from any operation on keeps sampling going, and loses nothing', async () => {
  const { operations } = await replaceUnder({});
  const commits = [...operations.keys()].filter((at) => /^(sync|rename)$/.test(operations[at].operation));
  for (const at of [0, ...commits]) {
    const { service, dataDir } = await withFirstVersion();
    watchDisk(dataDir, { failFrom: at + 1, failTo: Number.POSITIVE_INFINITY, code: 'ENOSPC' });
    let acknowledged = false;
    const replacing = register(service, 'shop', 2).then((registration) => {
      acknowledged = true;
      return registration.ready();
    });
    await expect(replacing).rejects.toMatchObject({ code: 'storage_full' });
    expect(await sampledStamp(service, 'shop')).toEqual({ stamp: 1, version: 1 });
    await service.close();
    watchDisk(undefined);

    // A refused upload whose record could be neither synced nor taken back may be there, but only whole.
    const inDoubt = operations[at].operation === 'sync' && operations[at].path.endsWith('catalogue');
    const again = (await openService({ dataDir })).service;
    expect(await settledStamps(again), `operation ${at + 1}`).toEqual({ shop: acknowledged || inDoubt ? 2 : 1 });
    await again.close();
  }
});
