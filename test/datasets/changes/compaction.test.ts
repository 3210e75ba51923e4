import { afterEach, expect, test, vi } from 'vitest';
import { Pool } from '../../../src/datasets/workers/pool.js';
import { gaussians } from '../../support/catalogue.js';
import { failureOf, filesIn, INDEFINITE, idsOf, openService, points, put } from '../support.js';
import { until, writerOf } from './support.js';

vi.setConfig({ testTimeout: 200_000 });
afterEach(() => vi.restoreAllMocks());

/** Holds every task of that name until `open` is called. */
function holdTasks(held) {
  const { run } = Pool.prototype;
  const gate = { caught: 0, open() {} };
  const opened = new Promise<void>((resolve) => {
    gate.open = resolve;
  });
  vi.spyOn(Pool.prototype, 'run').mockImplementation(async function (name, ...rest) {
    if (name === held && ++gate.caught) await opened;
    return run.call(this, name, ...rest);
  });
  return gate;
}

const compactions = (logged) => logged.filter((message) => message === 'dataset compacted').length;

test.each([
  ['memory', 2 ** 28],
  ['disk', 1],
])('from %s, writes and draws go on during a compaction, which is a revision', async (_, cacheBytes) => {
  const { service, dataDir, logged } = await openService({ cacheBytes });
  const shop = writerOf(service);
  const { kernel } = await put(service, 'shop', points(50, 3), { landmarks: 20, maxK: 3 });
  const gate = holdTasks('begin');
  const far = points(1030, 3, 'n').map(({ id, vector }) => ({ id, vector: vector.map((x) => 4 * x) }));
  await shop.upsert(far);
  await until(() => expect(gate.caught).toBe(1));
  await shop.remove({ ids: ['p0', 'n0'] });
  await shop.patch([{ id: 'n1', metadata: { late: true } }]);
  expect(await service.describe('shop')).toMatchObject({ revision: 4, items: 1078, compacting: true });
  expect((await service.describe('shop')).pending).toBeUndefined();
  expect((await shop.sample({ include: ['n1'] })).revision).toBe(4);
  const items = await shop.exported();
  expect(items.at(-1)).toEqual({ ...far[1], metadata: { late: true } });

  gate.open();
  await until(() => expect(compactions(logged)).toBe(1));
  expect(service.stats()).toMatchObject({ compactions: 1, itemWrites: 3, writtenItems: 1033 });
  const slates = await shop.sample({ minRevision: 5 });
  expect(await service.describe('shop')).toMatchObject({ version: 1, revision: 5, items: 1078, kernel });
  expect(await shop.exported()).toEqual(items);
  await service.close();
  expect(filesIn(dataDir, 'blobs')).toHaveLength(3);
  expect(await writerOf((await openService({ dataDir })).service).sample()).toEqual(slates);
});

test('writers that outrun compaction get 503, may still remove, and go on once it is done', async () => {
  const { service } = await openService({ limits: { writeItems: 1024 } });
  const shop = writerOf(service);
  await put(service, 'shop', points(10, 2), { kernel: 'linear' });
  const gate = holdTasks('fold');
  const batch = points(1024, 2, 'n');
  for (let round = 0; round < 4; round++) await shop.upsert(batch);
  const { cacheBytes } = service.stats();
  expect(await failureOf(() => shop.upsert(batch))).toMatchObject({ code: 'overloaded', extras: { retryAfter: 2 } });
  expect((await failureOf(() => shop.patch([{ id: 'p0', quality: 2 }]))).code).toBe('overloaded');
  expect(service.stats().cacheBytes).toBe(cacheBytes);
  expect(await shop.remove({ ids: ['p1'] })).toMatchObject({ revision: 6, items: 1033 });
  gate.open();
  await until(async () => expect((await shop.upsert(batch)).items).toBe(1033));
});

test('a filter deletes what passes it at the commit, and an emptied dataset takes items again', async () => {
  const { service, dataDir, logged } = await openService();
  const shop = writerOf(service);
  const items = points(4200, 2).map((item, at) => ({ ...item, metadata: { sold: at < 10 } }));
  await put(service, 'shop', items, { kernel: 'linear' });
  const gate = holdTasks('matchRows');
  const removing = shop.remove({ filter: { sold: true } });
  await until(() => expect(gate.caught).toBe(1));
  await shop.patch([0, 20, 21].map((at) => ({ id: `p${at}`, metadata: { sold: at > 0 } })));
  gate.open();
  expect(await removing).toMatchObject({ removed: 11, items: 4189 });
  expect((await service.item('shop', 'p0')).metadata).toEqual({ sold: false });

  expect(await shop.remove({ filter: {} })).toMatchObject({ removed: 4189, items: 0 });
  await until(() => expect(compactions(logged)).toBe(1));
  await service.close();
  const again = (await openService({ dataDir })).service;
  const refilled = writerOf(again);
  expect([(await again.describe('shop')).items, await refilled.exported()]).toEqual([0, []]);
  expect((await failureOf(() => refilled.sample({ k: 1 }))).code).toBe('not_enough_items');
  await refilled.upsert(JSON.parse('[{"id":"0","vector":[1,0]},{"id":"b","vector":[0,1]}]'));
  expect(idsOf(await refilled.sample({ k: 2, count: 1 })).sort()).toEqual(['0', 'b']);
});

test('a few items that the state cannot serve well call for a compaction', async () => {
  const { service, logged } = await openService();
  await put(service, 'shop', points(300, 3), { landmarks: 40, maxK: 5 });
  await writerOf(service).upsert(
    points(5, 3, 'far').map(({ id }, at) => ({ id, vector: [50 * (at + 1), 0, 0], quality: 1e3 })),
  );
  await until(() => expect(compactions(logged)).toBe(1));
});

test('a write that races with a PUT goes to the version that serves, and lasts as long as that does', async () => {
  const { service } = await openService();
  const shop = writerOf(service);
  await put(service, 'shop', points(4, 3));
  const versions = [
    [INDEFINITE, { kernel: 'precomputed' }, ['p0', 'p1', 'p2', 'p3', 'racer']],
    [points(2, 3, 'q'), {}, ['q0', 'q1']],
  ];
  for (const [items, options, ids] of versions) {
    const gate = holdTasks('begin');
    const replacing = put(service, 'shop', items, options).catch(() => undefined);
    await until(() => expect(gate.caught).toBe(1));
    expect((await shop.put({ id: 'racer', vector: [1, 2, 3] })).version).toBe(1);
    expect((await failureOf(() => service.changeOptions('shop', { ridge: 1 }))).code).toBe('dataset_not_ready');
    gate.open();
    await replacing;
    vi.restoreAllMocks();
    expect((await shop.exported()).map(({ id }) => id)).toEqual(ids);
  }
});

test('a state too large for the cache is prepared and served from disk, to the same slates', async () => {
  const items = gaussians(3000, 12, 4).map((vector) => vector.map((value, j) => value / (1 + j / 2)));
  const request = { k: 30, count: 2, method: 'vfx', explain: true };
  const slatesOf = async (service) => {
    await writerOf(service).remove({ ids: [7] });
    return writerOf(service).sample(request);
  };
  const [roomy, tight] = [await openService(), await openService({ cacheBytes: 1 })];
  for (const { service } of [roomy, tight]) await put(service, 'shop', items, { maxK: 60 });
  const slates = await slatesOf(roomy.service);
  expect(slates.plan.strategy).toBe('split');
  expect(await slatesOf(tight.service)).toEqual(slates);
  await tight.service.close();
  expect(await slatesOf((await openService({ dataDir: tight.dataDir, cacheBytes: 1 })).service)).toEqual(slates);
});

test('an export keeps to its revision while the items change and the dataset is deleted', async () => {
  const { service } = await openService({ cacheBytes: 1 });
  const items = points(3000, 8);
  await put(service, 'shop', items, { kernel: 'linear' });
  const { revision, lines } = await service.exportItems('shop');
  await writerOf(service).remove({ ids: ['p2999'] });
  await service.delete('shop');
  const text = Buffer.concat(await lines.toArray()).toString();
  expect([revision, text]).toEqual([1, items.map((item) => `${JSON.stringify(item)}\n`).join('')]);
});
