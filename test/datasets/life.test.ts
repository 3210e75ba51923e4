import { PassThrough } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { body, failureOf, filesIn, INDEFINITE, idsOf, openService, points, put } from './support.js';

test('a dataset is registered, described, read, replaced and deleted', async () => {
  const { service, dataDir } = await openService();
  const items = points(60, 6).map((item, row) => ({ ...item, quality: row + 1, metadata: { row } }));
  const first = await service.register('shop', body(items), { bandwidth: 2 });
  expect(first).toMatchObject({ created: true, description: { status: 'preparing', pending: { version: 1 } } });
  const early = await failureOf(() => service.sample({ dataset: 'shop', k: 2 }));
  expect(early).toMatchObject({ code: 'dataset_not_ready', extras: { retryAfter: 1 } });

  const ready = await first.ready();
  expect(ready).toMatchObject({ status: 'ready', version: 1, items: 60, dimensions: 6, kernel: { bandwidth: 2 } });
  expect(ready.pending).toBeUndefined();
  expect(await service.list()).toEqual([ready]);
  expect(await service.items('shop', 58, 10)).toEqual({ items: items.slice(58), total: 60 });
  expect(await service.item('shop', 'p0')).toEqual(items[0]);
  await expect(service.item('shop', 'q0')).rejects.toMatchObject({ code: 'item_not_found' });

  const second = await service.register('shop', body(points(40, 5, 'q')), {});
  expect(second).toMatchObject({
    created: false,
    description: { status: 'ready', version: 1, pending: { version: 2 } },
  });
  expect(await service.item('shop', 'p0')).toEqual(items[0]);
  await second.ready();
  const response = await service.sample({ dataset: 'shop', k: 3 });
  expect(response.version).toBe(2);
  expect(idsOf(response).join()).toMatch(/^q\d+,q\d+,q\d+$/);

  await service.delete('shop');
  for (const call of [() => service.describe('shop'), () => service.delete('shop'), () => service.item('shop', 'q0')]) {
    expect(await failureOf(call)).toMatchObject({ code: 'dataset_not_found' });
  }
  await service.close();
  expect(['blobs', 'catalogue', 'scratch'].flatMap((place) => filesIn(dataDir, place))).toEqual([]);
});

test('a refused or failed upload leaves the earlier version serving', async () => {
  const { service, dataDir } = await openService({ limits: { uploadBytes: 5000 } });
  await put(service, 'shop', points(20, 4));
  const refused = (items, options) => failureOf(() => put(service, 'shop', items, options));
  expect(await refused([[1, 2], [3]])).toMatchObject({ code: 'invalid_file' });
  expect(await refused([[0, 0]], { kernel: 'cosine' })).toMatchObject({ code: 'invalid_file' });
  expect(await refused([[1]], { kernel: 'cosine', bandwidth: 1 })).toMatchObject({ code: 'invalid_request' });
  expect(await refused(INDEFINITE, { kernel: 'precomputed' })).toMatchObject({
    name: 'DppError',
    code: 'invalid_kernel',
  });

  const endless = new PassThrough();
  endless.write(Buffer.alloc(5001, ' '));
  await expect(service.register('shop', endless, {})).rejects.toMatchObject({ code: 'too_large' });
  expect(endless.destroyed).toBe(false);
  const broken = new PassThrough();
  const registering = service.register('shop', broken, {});
  broken.destroy(new Error('reset'));
  await expect(registering).rejects.toMatchObject({ code: 'invalid_request' });

  expect(await service.describe('shop')).toMatchObject({
    status: 'ready',
    version: 1,
    error: { code: 'invalid_kernel' },
  });
  expect(idsOf(await service.sample({ dataset: 'shop', k: 3 }))).toHaveLength(3);
  expect(filesIn(dataDir, 'scratch')).toEqual([]);
  await vi.waitFor(() => expect(filesIn(dataDir, 'blobs')).toHaveLength(2));
  expect((await put(service, 'shop', points(9, 4))).error).toBeUndefined();

  await failureOf(() => put(service, 'bad', INDEFINITE, { kernel: 'precomputed' }));
  expect(await service.describe('bad')).toMatchObject({ status: 'failed', error: { code: 'invalid_kernel' } });
  expect((await failureOf(() => service.sample({ dataset: 'bad', k: 1 }))).message).toContain('has failed');
});

test('a delete stops a preparation, and a close leaves it for the next start', async () => {
  const { service, dataDir, logged } = await openService();
  const items = points(3000, 16);
  const doomed = await service.register('doomed', body(items), {});
  await service.delete('doomed');
  await expect(doomed.ready()).rejects.toMatchObject({ code: 'dataset_not_found' });
  const paused = await service.register('paused', body(items), { maxK: 5 });
  await service.close();
  await expect(paused.ready()).rejects.toMatchObject({ code: 'overloaded' });
  expect(logged).toEqual([]);

  const again = (await openService({ dataDir })).service;
  const ready = [{ name: 'paused', status: 'ready', items: 3000 }];
  await vi.waitFor(async () => expect(await again.list()).toMatchObject(ready), 60_000);
});

test('any name is stored inside the folder and survives a restart', async () => {
  const { service, dataDir } = await openService();
  const names = ['../../up', '/root', '.', 'a', 'A', 'nul\0', '__proto__', '商品'.repeat(200), '\ud800', '\ud801'];
  for (const [at, name] of names.entries()) await put(service, name, points(at + 1, 2), { kernel: 'linear' });
  await service.close();
  expect(filesIn(dataDir, 'catalogue')).toHaveLength(names.length);
  const again = (await openService({ dataDir })).service;
  for (const [at, name] of names.entries()) expect((await again.items(name, 0, 0)).total).toBe(at + 1);
});
