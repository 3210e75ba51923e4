// Requests that strain the cache's keys, the range of float64 or the choice of landmarks.
import { expect, it } from 'vitest';
import { catalogue, gaussians, refusal } from '../support/catalogue.js';
import { similarityOf } from '../support/law.js';

const scored = (count, seed) => gaussians(count, 1, seed).map(([score], id) => ({ id, score }));

it('answers each request as it would with an empty cache', () => {
  const vectors = gaussians(60, 20).map((vector) => vector.map((value) => 10 * value));
  const dataset = catalogue(vectors, { kernel: 'linear', quality: vectors.map((_, row) => (row < 2 ? 1e6 : 1)) });
  const requests = [{ k: 16 }, { alpha: 5e-16 }, { expectedSize: 15.5 }, { k: 15, include: [3] }, { k: 3 }].flatMap(
    (size) => ['vfx', 'spectral'].map((method) => ({ ...size, method, count: 20 })),
  );
  const fresh = requests.map((request) => {
    dataset.host.cache.clear();
    return dataset.sample(request);
  });
  expect(requests.map(dataset.sample)).toEqual(fresh);
  dataset.host.cache.clear();
  expect(requests.toReversed().map(dataset.sample)).toEqual(fresh.toReversed());
});

it.each([0.2, 0.05, 0.02, 0.005])('re-ranks 5,000 candidates in few trials at a diversity of %d', (diversity) => {
  const dataset = catalogue(gaussians(5000, 16), { maxK: 5 });
  for (const k of [5, 10, 20, 30]) {
    const { samples } = dataset.sample({ k, diversity, candidates: scored(5000, 3), method: 'vfx', count: 5 });
    expect(samples[0].items).toHaveLength(k);
    expect(samples.reduce((total, { trials }) => total + trials, 0) / 5).toBeLessThan(500);
  }
  expect(dataset.slates({ k: 4, diversity, candidates: scored(150, 4), method: 'mcmc' })[0]).toHaveLength(4);
  expect(dataset.slates({ alpha: 1e-305, candidates: scored(150, 4), method: 'vfx' })).toEqual([[]]);
});

it.each([
  [1500, 1000, 10],
  [100, 75, 1],
])('keeps the expected size with %d items, %d of them excluded', (count, excluded, expectedSize) => {
  const exclude = [...Array(excluded).keys()];
  const slates = catalogue(gaussians(count, 30), { bandwidth: 2 }).slates({ expectedSize, exclude, count: 500 });
  expect(Math.abs(slates.flat().length / 500 / expectedSize - 1)).toBeLessThan(0.125);
});

it('finds the rank of a precomputed kernel under steep scores', () => {
  const dataset = catalogue(similarityOf(gaussians(80, 8, 589), { kernel: 'linear' }), { kernel: 'precomputed' });
  expect(refusal(() => dataset.sample({ k: 9, diversity: 0.001, candidates: scored(80, 590) })).largestK).toBe(8);
});

it('starts a chain at the edge of the rank', () => {
  const vectors = gaussians(30, 1, 2035).map(([value], row, all) => [
    row < 10 ? value : all[row % 10][0] + 1e-3 * value,
  ]);
  const fields = { k: 20, include: [0], shortfall: 'truncate', diversity: 0.001, candidates: scored(30, 2036) };
  expect(catalogue(vectors, { bandwidth: 0.5 }).sample({ ...fields, method: 'mcmc' }).truncated).toBe(true);
});

it('refuses an infinite number in a filter, which would share a cache key with null', () => {
  const dataset = catalogue(gaussians(3, 2), { metadata: [{ p: null }] });
  expect(dataset.slates({ k: 1, filter: { p: null } })).toEqual([[0]]);
  expect(refusal(() => dataset.sample({ k: 1, filter: { p: Infinity } })).code).toBe('invalid_request');
});
