import { expect, test, vi } from 'vitest';
import { Pool } from '../../src/datasets/workers/pool.js';
import { failureOf, idsOf, openService, points, put } from './support.js';

const timesLogged = (logged, message) => logged.filter((each) => each === message).length;

test('a restart loads once for all who ask, prepares nothing and gives the same slates', async () => {
  const first = await openService();
  await put(first.service, 'shop', points(3000, 12), { maxK: 5 });
  const request = { dataset: 'shop', k: 4, count: 3, seed: 0 };
  const before = await first.service.sample(request);
  await first.service.close();
  expect(first.logged).toEqual(['dataset prepared']);

  const { service, logged } = await openService({ dataDir: first.dataDir });
  const after = await Promise.all(Array.from({ length: 8 }, () => service.sample(request)));
  expect(after).toEqual(Array(8).fill(before));
  expect(logged).toEqual(['dataset loaded']);
});

test('a cache too small for two datasets, or for the vectors of one, gives the same slates', async () => {
  const roomy = await openService();
  const names = ['a', 'b'];
  const draw = (service, dataset) => service.sample({ dataset, k: 3, count: 20, seed: 5, withMetadata: true });
  const items = (name) => points(4000, 16, name).map((item, row) => ({ ...item, metadata: { row } }));
  for (const name of names) await put(roomy.service, name, items(name), { kernel: 'cosine' });
  const expected = await Promise.all(names.map((name) => draw(roomy.service, name)));

  const { service, logged } = await openService({ cacheBytes: 20_000 });
  for (const name of names) await put(service, name, items(name), { kernel: 'cosine' });
  for (let round = 0; round < 3; round++) expect(await draw(service, 'b')).toEqual(expected[1]);
  expect(timesLogged(logged, 'dataset loaded')).toBe(0);
  // Each load evicts the other dataset while a worker reads by its descriptor.
  for (let round = 0; round < 4; round++) {
    expect(await Promise.all(names.map((name) => draw(service, name)))).toEqual(expected);
  }
  expect(timesLogged(logged, 'dataset loaded')).toBeGreaterThanOrEqual(4);
  expect(timesLogged(logged, 'dataset prepared')).toBe(2);
  expect(await service.item('a', 'a3999')).toEqual(items('a')[3999]);
});

test('the slates of a seed do not depend on where they are drawn', async () => {
  const { service } = await openService({ workers: 2 });
  await put(service, 'shop', points(2000, 24), { kernel: 'cosine' });
  const run = vi.spyOn(Pool.prototype, 'run');
  const many = await service.sample({ dataset: 'shop', k: 12, count: 5000, seed: 9 });
  expect(run.mock.calls.map(([, task]) => task.range).filter(Boolean)).toEqual([
    { from: 0, to: 2500 },
    { from: 2500, to: 5000 },
  ]);
  run.mockRestore();

  const signal = vi.fn();
  const warm = service.sample({ dataset: 'shop', k: 12, count: 2, seed: 9 }, signal);
  expect(warm.samples).toEqual(many.samples.slice(0, 2));
  expect(signal).not.toHaveBeenCalled();
  const fewer = await service.sample({ dataset: 'shop', k: 12, count: 2600, seed: 9 });
  expect(idsOf(fewer)).toEqual(idsOf(many).slice(0, 2600 * 12));

  const unseeded = await service.sample({ dataset: 'shop', k: 12 });
  expect(await service.sample({ dataset: 'shop', k: 12, seed: unseeded.seed })).toEqual(unseeded);
  expect((await service.sample({ dataset: 'shop', k: 12 })).seed).not.toBe(unseeded.seed);
});

test('requests that lack the same plan share its build', async () => {
  const { service } = await openService({ workers: 2 });
  await put(service, 'shop', points(400, 16), { landmarks: 40, maxK: 3 });
  const run = vi.spyOn(Pool.prototype, 'run');
  // It needs a decomposition of the whole kernel, which is too much for the event loop.
  const request = { dataset: 'shop', k: 3, method: 'spectral', seed: 1 };
  const responses = await Promise.all(Array.from({ length: 6 }, () => service.sample(request)));
  expect(responses).toEqual(Array(6).fill(responses[0]));
  const attempts = await Promise.all(run.mock.results.map((result) => result.value));
  const built = run.mock.calls.filter((_, at) => 'built' in attempts[at]).map(([, task]) => task.path.at(-1));
  run.mockRestore();
  expect(built.length).toBeGreaterThan(0);
  expect(built).toEqual([...new Set(built)]);
});

test('an error from a worker keeps its code and fields', async () => {
  // Nothing is resident in so small a cache, so every request goes to a worker.
  const { service } = await openService({ cacheBytes: 1 });
  await put(service, 'flat', points(50, 2), { kernel: 'linear' });
  const failure = await failureOf(() => service.sample({ dataset: 'flat', k: 3, method: 'vfx' }));
  expect(failure).toMatchObject({ name: 'DppError', code: 'k_exceeds_rank', extras: { largestK: 2 } });
});
