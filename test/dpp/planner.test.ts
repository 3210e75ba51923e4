import { describe, expect, it } from 'vitest';
import { STRATEGIES } from '../../src/dpp/planner/strategies.js';
import { ask, cachingHost, catalogue, gaussians, refusal } from '../support/catalogue.js';

const large = catalogue(gaussians(8000, 16), { maxK: 5 });

describe('explain', () => {
  it.each([
    [{ k: 5 }, 'vfx'],
    [{ k: 5, include: [3] }, 'vfx'],
    [{ k: 0 }, 'empty'],
    [{ k: 3, candidates: [1, 2, 3, 4, 5] }, 'spectral'],
    [{ k: 3, candidates: [1, 2, 3, 4, 5], exclude: [1] }, 'spectral, folded'],
    [{ k: 5, method: 'greedy', exclude: [1] }, 'greedy, folded'],
    [{ k: 1, diversity: 0, candidates: [{ id: 1, score: 1 }] }, 'top-k'],
  ])('%o names %s, accounts for every other strategy, and changes no slate', (fields, strategy) => {
    const { plan, samples } = large.sample({ ...fields, explain: true });
    expect(plan).toMatchObject({ strategy, seconds: expect.any(Number) });
    expect([plan, ...plan.considered].map((bid) => bid.strategy).sort()).toEqual(STRATEGIES.map((s) => s.name).sort());
    for (const { seconds, reason } of plan.considered) expect(seconds === undefined).toBe(reason !== undefined);
    expect(large.sample(fields)).toMatchObject({ samples, plan: undefined });
  });

  it('is the same whatever is cached', () => {
    const fields = { dataset: 'test', k: 7, include: [1], explain: true };
    large.sample(fields);
    expect(large.sample(fields).plan).toEqual(ask(large, fields).plan);
  });
});

it('gives a seed the same slate after a request for many slates under the same filter', () => {
  const vectors = gaussians(2200, 48).map((vector) => vector.map((value, j) => value / (1 + j)));
  const dataset = catalogue(vectors, { kernel: 'cosine', metadata: vectors.map((_, price) => ({ price })) });
  const fields = { dataset: 'test', k: 10, method: 'vfx-rescale', filter: { price: { $gte: 100 } } };
  dataset.sample({ ...fields, count: 50 });
  expect(dataset.sample(fields).samples).toEqual(ask(dataset, fields).samples);
});

/** The changes to a request that a refusal names. */
function advised(detail) {
  const [, ways = ''] = detail.match(/It would be answered with (.*?)\.( |$)/) ?? [];
  return ways.split(', or with ').flatMap((way) => {
    const number = Number(way.match(/\d+/)?.[0]);
    if (way.startsWith('a count')) return { count: number };
    if (way.startsWith('a k')) return { k: number, alpha: undefined, expectedSize: undefined };
    if (way.startsWith('withProbabilities')) return { withProbabilities: false };
    if (way.startsWith('fallback')) return { fallback: true };
    if (way.endsWith('steps')) return { steps: undefined };
    return (way.match(/auto|sequential|greedy|mcmc/g) ?? []).map((method) => ({ method, steps: undefined }));
  });
}

it('keeps to the direct k-DPP on a flat spectrum, though coordinates are stored', () => {
  const flat = catalogue(gaussians(3000, 400), { normalize: true, maxK: 150, landmarks: 128 });
  expect(flat.prepared.state.coordinates).toBeDefined();
  expect(flat.sample({ k: 70, explain: true }).plan.strategy).toBe('vfx');
});

describe('advice', () => {
  it.each([
    { k: 300 },
    { k: 300, include: [1], exclude: [2] },
    { k: 300, method: 'mcmc', steps: 1e9 },
    { k: 5, count: 1e6 },
    { k: 5, method: 'spectral' },
    { k: 5, withProbabilities: true },
    { alpha: 1e3 },
    { expectedSize: 400 },
  ])('on %o works when it is followed', (fields) => {
    const { code, detail } = refusal(() => large.sample(fields));
    expect(code).toBe('too_expensive');
    const changes = advised(detail);
    expect(changes.length).toBeGreaterThan(0);
    for (const change of changes) {
      if (change.method) expect(change.method).not.toBe(fields.method ?? 'auto');
      const request = { ...fields, ...change };
      expect(large.sample(request).samples).toHaveLength(request.count ?? 1);
    }
  });

  it('names a k that is near the largest affordable one', () => {
    const [{ k }] = advised(refusal(() => large.sample({ k: 300 })).detail);
    expect(refusal(() => large.sample({ k: 2 * k })).code).toBe('too_expensive');
  });

  it('takes a small part of the work limit, though only pilot trials can tell that a k is hopeless', () => {
    const falling = gaussians(8000, 24, 1).map((vector) => vector.map((value, j) => value / (1 + j / 4)));
    const dataset = catalogue(falling, { maxK: 20, landmarks: 64 });
    const host = cachingHost();
    const [{ k }] = advised(refusal(() => ask(dataset, { dataset: 'test', k: 200 }, host)).detail);
    expect(host.work).toBeLessThan(3);
    expect(k).toBeGreaterThan(30);
    expect(dataset.slates({ k })[0]).toHaveLength(k);
  });

  it('on a ridge says that a dataset must be registered again, and inline items need not', () => {
    const flat = gaussians(20, 2);
    const stored = refusal(() => catalogue(flat, { kernel: 'linear' }).sample({ k: 3 }));
    expect(stored.detail).toMatch(/register the dataset again with a ridge/);
    expect(catalogue(flat, { kernel: 'linear', ridge: 0.1 }).slates({ k: 3 })[0]).toHaveLength(3);
    const inline = { items: flat, kernel: 'linear', k: 3 };
    expect(refusal(() => ask(null, inline)).detail).toMatch(/set a ridge/);
    expect(ask(null, { ...inline, ridge: 0.1 }).samples[0].items).toHaveLength(3);
  });

  it('names a largestK that is answered, where the very rank is too costly', () => {
    const circle = Array.from({ length: 6000 }, (_, i) => [Math.cos(i), Math.sin(i)]);
    const dataset = catalogue(circle);
    const { code, largestK, detail } = refusal(() => dataset.sample({ k: 100 }));
    expect(code).toBe('k_exceeds_rank');
    expect(detail).toMatch(/maxK of 100/);
    expect(largestK).toBeGreaterThanOrEqual(30);
    expect(dataset.slates({ k: largestK })[0]).toHaveLength(largestK);
    expect(dataset.slates({ k: 100, shortfall: 'truncate' })[0]).toHaveLength(largestK);

    // Just short of the rank a slate is possible, and far too costly.
    const k = 44;
    expect(refusal(() => dataset.sample({ k })).detail).toMatch(/maxK of 44/);
    expect(dataset.sample({ k, shortfall: 'truncate' })).toMatchObject({ exact: true, truncated: true });
    expect(dataset.slates({ k, shortfall: 'fill' })[0]).toHaveLength(k);
    for (const size of [k, 100]) expect(dataset.slates({ k: size, fallback: true })[0]).toHaveLength(size);
  });
});
