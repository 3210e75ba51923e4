import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { circle, idsOf, startApp, type TestApp } from '../support/app.js';

const scattered = Array.from({ length: 20_000 }, (_, i) =>
  Array.from({ length: 8 }, (_, j) => Number(Math.sin((i + 1) * (j + 1.7) ** 2 * 12.9).toFixed(3))),
);

let server: TestApp;
beforeAll(async () => {
  server = await startApp({ limits: { workSeconds: 1 } });
  expect((await server.put('wide', scattered, { bandwidth: 1.5, maxK: 10 })).status).toBe(201);
});
afterAll(() => server.close());

// Each would run for minutes or more, far past the test's timeout, if it were begun.
test.each([
  { k: 1000, count: 10_000 },
  { k: 60, count: 10_000 },
  { expectedSize: 1000, count: 10_000 },
  { alpha: 1e12 },
  { alpha: 1e308 },
  { k: 10, method: 'spectral' },
  { k: 200, method: 'vfx-rescale' },
  { k: 10, method: 'mcmc', steps: 2 ** 40 },
  { k: 1000, method: 'mcmc', count: 10_000 },
])('%j is refused, and the dataset goes on serving', async (fields) => {
  const { body } = await server.sample({ dataset: 'wide', ...fields });
  expect(body).toMatchObject({ status: 422, code: 'too_expensive' });
  expect(idsOf(await server.sample({ dataset: 'wide', k: 5 }))).toHaveLength(5);
});

test('too many landmarks are refused before the upload is read', async () => {
  const { status, body } = await server.put('wide', scattered, { landmarks: 20_000 });
  expect([status, body.detail]).toEqual([400, 'landmarks must be at most 4096, not 20000.']);
});

test('a stream of distinct filters stays within the cache', async () => {
  const cacheBytes = 2 ** 20;
  const small = await startApp({ cacheBytes });
  onTestFinished(() => small.close());
  await small.put('ring', circle(4000), { kernel: 'cosine' });
  const sizes = [];
  for (let from = 0; from < 100; from++) {
    // Probabilities need a state of the filter's own.
    const request = { dataset: 'ring', k: 2, filter: { index: { $gte: from } }, withProbabilities: true };
    expect(idsOf(await small.sample(request))).toHaveLength(2);
    sizes.push(small.datasets.stats().cacheBytes);
  }
  expect(Math.max(...sizes)).toBeGreaterThan(cacheBytes / 2);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(cacheBytes);
});
