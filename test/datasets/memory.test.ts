import { Readable } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { openService, points, put } from './support.js';

const ROWS = 2 ** 20;
const VECTOR_BYTES = ROWS * 16 * 4;

/** A .npy file that repeats one block, so that the test itself holds next to nothing. */
function largeUpload() {
  const header = `${`{'descr': '<f4', 'fortran_order': False, 'shape': (${ROWS}, 16), }`.padEnd(117)}\n`;
  const block = Buffer.from(Float32Array.from(points(1024, 16).flatMap((item) => item.vector)).buffer);
  return Readable.from([
    Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, 'latin1'),
    ...Array(ROWS / 1024).fill(block),
  ]);
}

test('memory that every pool has seen comes back after an eviction and after a delete', async () => {
  const { service } = await openService({ cacheBytes: 1.8 * VECTOR_BYTES });
  const use = async (dataset) => {
    for (const count of [300, 3000]) await service.sample({ dataset, k: 8, count });
  };
  const register = async (name) => (await service.register(name, largeUpload(), { kernel: 'linear' })).ready();
  await register('a');
  await use('a');
  await register('b');
  await use('b');
  expect(service.stats().cacheBytes).toBeGreaterThan(VECTOR_BYTES);
  const withOne = process.memoryUsage.rss();
  const fallsTo = (bytes) => vi.waitFor(() => expect(process.memoryUsage.rss()).toBeLessThan(bytes), 20_000);

  for (const name of ['a', 'b', 'a', 'b']) await use(name);
  // Four copies have been dropped. The margin is for what malloc and the heaps keep.
  await fallsTo(withOne + 2 * VECTOR_BYTES);
  await service.delete('b');
  expect(service.stats().cacheBytes).toBe(0);
  await fallsTo(withOne - VECTOR_BYTES / 2);
});

test('the cache stays within its bound while datasets and plans churn', async () => {
  const cacheBytes = 150_000;
  const { service } = await openService({ cacheBytes });
  const names = ['a', 'b', 'c', 'd'];
  for (const name of names) await put(service, name, points(400, 24, name), { kernel: 'cosine' });
  const churn = async (start) => {
    for (let step = start; step < start + 30; step++) {
      const dataset = names[step % 4];
      const { samples } = await service.sample({ dataset, k: 1 + (step % 23) });
      expect(samples[0].items[0].id[0]).toBe(dataset);
      expect(service.stats().cacheBytes).toBeLessThanOrEqual(cacheBytes);
    }
  };
  await Promise.all([0, 101, 202].map(churn));
  expect(service.stats()).toMatchObject({ preparations: 4, queueDepth: 0 });
  expect(service.stats().cacheMisses).toBeGreaterThan(40);
});
