// Inputs that are known to break DPP samplers and re-rankers.
import { describe, expect, it } from 'vitest';
import { ask, catalogue, gaussians, refusal, rowsOf } from '../support/catalogue.js';
import { enumerate, expectLaw, logWeightsFor, similarityOf } from '../support/law.js';

const EXACT = ['auto', 'vfx', 'vfx-rescale', 'spectral'];
const METHODS = [...EXACT, 'greedy', 'mcmc'];
const limits = { workSeconds: 200 };
const distinct = (slate) => new Set(slate).size;
const sorted = (slate) => slate.toSorted((a, b) => a - b);
const identity = (n, scale) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => (i === j ? scale : 0)));
const six = gaussians(6, 3);

describe.each(METHODS)('method %s', (method) => {
  const exact = EXACT.includes(method);
  const one = (dataset, fields) => dataset.slates({ method, ...fields })[0];

  it.each([1e3, 1e-3])('does not depend on a scale of %d', (scale) => {
    const count = method.startsWith('vfx') ? 20 : 100;
    const slates = catalogue(identity(100, scale), { kernel: 'linear', limits }).slates({
      k: 60,
      method,
      count: method === 'mcmc' ? 20 : count,
    });
    expect(slates.map(distinct)).toEqual(slates.map(() => 60));
    if (method === 'greedy') return;
    const tenths = slates.flat().map((row) => [Math.floor(row / 10)]);
    expectLaw(tenths, new Map(Array.from({ length: 10 }, (_, tenth) => [String(tenth), 0.1])));
  });

  it('fills a slate from eigenvalues down to 1e-12, or says that it cannot', () => {
    const graded = gaussians(40, 13).map((vector) => vector.map((value, j) => value * 10 ** (-j / 2)));
    const dataset = catalogue(graded, { kernel: 'linear', limits });
    expect(distinct(one(dataset, { k: 11 }))).toBe(11);
    const { code, largestK } = refusal(() => one(dataset, { k: 14 }));
    expect(code).toBe('k_exceeds_rank');
    expect(largestK).toBeGreaterThanOrEqual(12);
    expect(distinct(one(dataset, { k: largestK }))).toBe(largestK);
  });

  it('accepts long float32 vectors, and a kernel of low rank rounded to float32', () => {
    expect(distinct(one(catalogue(gaussians(30, 4096), { kernel: 'cosine' }), { k: 5 }))).toBe(5);
    const rounded = catalogue(similarityOf(gaussians(150, 6), { kernel: 'linear' }), { kernel: 'precomputed' });
    expect(distinct(one(rounded, { k: 6 }))).toBe(6);
    expect(refusal(() => one(rounded, { k: 7 }))).toMatchObject({ code: 'k_exceeds_rank', largestK: 6 });
  });

  it('goes past the dimension with a ridge, and not without', () => {
    expect(distinct(one(catalogue(gaussians(200, 5), { kernel: 'linear', ridge: 0.1 }), { k: 30 }))).toBe(30);
    const flat = catalogue(gaussians(32, 2), { kernel: 'linear' });
    expect(refusal(() => one(flat, { k: 3 }))).toMatchObject({
      code: 'k_exceeds_rank',
      largestK: 2,
      detail: expect.stringMatching(/ridge.*rbf/),
    });
    expect(flat.sample({ k: 3, method, shortfall: 'truncate' })).toMatchObject({
      truncated: true,
      samples: [{ items: [{}, {}] }],
    });
  });

  it('gives the obvious slate at the edges', () => {
    const dataset = catalogue(six);
    expect(one(dataset, { k: 0 })).toEqual([]);
    expect(one(dataset, { k: 1 })).toHaveLength(1);
    expect(sorted(one(dataset, { k: 6 }))).toEqual([0, 1, 2, 3, 4, 5]);
    expect(one(catalogue([[3, 4]]), { k: 1 })).toEqual([0]);
    expect(distinct(one(catalogue(gaussians(20, 1), { limits }), { k: 12 }))).toBe(12);
  });

  it('refuses or truncates when there are too few items', () => {
    const metadata = Array.from({ length: 12 }, (_, row) => ({ row }));
    const dataset = catalogue(gaussians(12, 3), { metadata });
    for (const left of [7, 0]) {
      const fields = { k: 10, filter: { row: { $lt: left } } };
      expect(refusal(() => one(dataset, fields))).toMatchObject({ code: 'not_enough_items', largestK: left });
      expect(sorted(one(dataset, { ...fields, shortfall: 'truncate' }))).toEqual([...Array(left).keys()]);
    }
    expect(refusal(() => one(catalogue(six), { k: 10 }))).toMatchObject({ code: 'not_enough_items', largestK: 6 });
  });

  it('never puts duplicates together, unless there is a ridge', () => {
    const slates = catalogue([...six, ...six]).slates({ k: 5, method, count: 50 });
    expect(slates.map((slate) => distinct(slate.map((row) => row % 6)))).toEqual(Array(50).fill(5));
    const same = Array(method === 'spectral' ? 100 : 3000).fill([1, 2]);
    expect(refusal(() => one(catalogue(same), { k: 2 }))).toMatchObject({ code: 'k_exceeds_rank', largestK: 1 });
    expect(distinct(one(catalogue(same, { ridge: 0.01 }), { k: 4 }))).toBe(4);
  });

  it('never draws a zero vector under linear, and treats it as any other under rbf', () => {
    const vectors = [[0, 0, 0], ...six];
    expect(catalogue(vectors, { kernel: 'linear' }).slates({ k: 3, method, count: 50 }).flat()).not.toContain(0);
    expect(one(catalogue(vectors), { k: 7 })).toContain(0);
    const nothing = catalogue(Array(1500).fill([0, 0]), { kernel: 'linear' });
    expect(refusal(() => one(nothing, { k: 1 }))).toMatchObject({ code: 'k_exceeds_rank', largestK: 0 });
  });

  it.each([
    [[0, 0, 0, 0, 0, 0]],
    [[-1, -2, -3, -4, -5, -6]],
    [[-1, 0, 1, -1, 0, 1]],
    [[1e-6, 1.1e-6, 0.9e-6, 1e-6, 1.2e-6, 1e-6]],
    [[1, 2, 1e9, 3, 2, 1]],
  ])('weighs the scores %j as documented', (scores) => {
    const candidates = scores.map((score, id) => ({ id, score }));
    const slates = catalogue(six, { bandwidth: 1.5 }).slates({
      k: 3,
      method,
      candidates,
      count: method === 'mcmc' ? 150 : 600,
    });
    expect(slates.every((slate) => distinct(slate) === 3)).toBe(true);
    if (method === 'greedy') return;
    expect(slates[0].map((row) => scores[row])).toEqual(sorted(slates[0].map((row) => scores[row])).reverse());
    expectLaw(
      slates,
      enumerate(similarityOf(six, { bandwidth: 1.5 }), { k: 3, logWeights: logWeightsFor({ scores }) }),
    );
  });

  it('puts included items first, once each, and refuses impossible ones', () => {
    const dataset = catalogue([...six, six[1]]);
    const slate = one(dataset, { k: 4, include: [4, '0', 4] });
    expect(slate.slice(0, 2)).toEqual([4, 0]);
    expect(distinct(slate)).toBe(4);
    expect(one(dataset, { k: 2, include: [5, 2] })).toEqual([5, 2]);
    expect(refusal(() => one(dataset, { k: 4, include: [1, 6] })).detail).toMatch(/"6".*duplicate/);
    expect(refusal(() => one(dataset, { k: 4, include: [1], exclude: [1] })).detail).toMatch(
      /both included and excluded/,
    );
  });

  it('pages through a dataset by excluding what was shown', () => {
    const dataset = catalogue(gaussians(23, 4));
    const pages = [];
    while (pages.length < 6)
      pages.push(one(dataset, { k: 5, exclude: [...pages.flat(), 'gone'], shortfall: 'truncate' }));
    expect(pages.map((page) => page.length)).toEqual([5, 5, 5, 5, 3, 0]);
    expect(distinct(pages.flat())).toBe(23);
  });

  it('loses nothing to cancellation far from the origin', () => {
    const near = [
      [0, 0],
      [1, 0],
      [3, 1],
      [2, 4],
      [0, 2],
      [5, 5],
    ];
    const far = near.map((vector) => vector.map((value) => value + 1e7));
    const fields = { k: 3, method, count: method === 'mcmc' ? 100 : 1000 };
    expect(catalogue(far, { bandwidth: 3 }).slates(fields)).toEqual(catalogue(near, { bandwidth: 3 }).slates(fields));
    if (!exact) return;
    // Two such groups cannot both be moved to the origin.
    const groups = far.map((vector, row) => vector.map((value) => (row < 3 ? value : -value)));
    expectLaw(
      catalogue(groups, { bandwidth: 3 }).slates(fields),
      enumerate(similarityOf(groups, { bandwidth: 3 }), { k: 3 }),
    );
  });
});

describe('a few rare items among 50,000 copies', () => {
  const rare = [7, 20_001, 33_333, 49_999];
  const vectors = Array(50_000).fill([1, 0, 0, 0, 0]);
  rare.forEach((row, i) => {
    vectors[row] = identity(5, 1)[i + 1];
  });

  it.each(['rbf', 'cosine'])('are all found under %s', (kernel) => {
    const dataset = catalogue(vectors, { kernel });
    for (const method of METHODS.filter((name) => name !== 'spectral' || kernel === 'cosine')) {
      expect(dataset.slates({ k: 5, method })[0]).toEqual(expect.arrayContaining(rare));
      expect(refusal(() => dataset.sample({ k: 6, method }))).toMatchObject({ code: 'k_exceeds_rank', largestK: 5 });
      expect(refusal(() => dataset.sample({ k: 5, method, exclude: [7] }))).toMatchObject({ largestK: 4 });
    }
  });
});

it.each(['auto', 'vfx', 'spectral'])('a DPP under %s may draw nothing, or everything', (method) => {
  const dataset = catalogue(six);
  expect(dataset.slates({ alpha: 1e-300, method })).toEqual([[]]);
  expect(dataset.slates({ expectedSize: 0, method })).toEqual([[]]);
  expect(dataset.slates({ alpha: 1e300, method })[0]).toHaveLength(6);
  expect(dataset.sample({ expectedSize: 6, method })).toMatchObject({
    truncated: undefined,
    samples: [{ items: { length: 6 } }],
  });
  expect(refusal(() => dataset.sample({ expectedSize: 6.5, method })).code).toBe('not_enough_items');
  expect(catalogue([[0], [0]], { kernel: 'linear' }).slates({ alpha: 1, method })).toEqual([[]]);
});

it('names what is wrong with a precomputed kernel', () => {
  const register = (rows) => refusal(() => catalogue(rows, { kernel: 'precomputed' }));
  const indefinite = [
    [1, 0.9, 0.9],
    [0.9, 1, -0.9],
    [0.9, -0.9, 1],
  ];
  expect(register(indefinite)).toMatchObject({
    code: 'invalid_kernel',
    detail: expect.stringMatching(/negative eigenvalue/),
  });
  const lopsided = identity(40, 1);
  lopsided[25][30] = 0.01;
  expect(register(lopsided)).toMatchObject({
    code: 'invalid_kernel',
    detail: expect.stringMatching(/row 25, column 30/),
  });
  expect(register(six).detail).toMatch(/square/);
  expect(register([[-1]]).detail).toMatch(/diagonal/);
});

it.each([{ kernel: 'cosine' }, { normalize: true }])('refuses a zero vector by name under %o', (options) => {
  const items = [
    { id: 'a', vector: [1, 0] },
    { id: 'blank', vector: [0, 0] },
  ];
  expect(refusal(() => ask(null, { ...options, items, k: 1 })).detail).toMatch(/"blank".*zero vector/);
});

it('honours a seed, diversity, score and id of 0', () => {
  const items = [
    { id: 0, vector: [1], score: 0 },
    { id: 1, vector: [1], score: -1 },
    { id: 2, vector: [5], score: -2 },
  ];
  const response = ask(null, { items, k: 2, diversity: 0, seed: 0, withProbabilities: true });
  expect(response).toMatchObject({ seed: 0, method: 'top-k', exact: true });
  expect(response.samples).toMatchObject([
    {
      items: [
        { id: '0', inclusionProbability: 1 },
        { id: '1', inclusionProbability: 1 },
      ],
      logProbability: 0,
    },
  ]);
  expect(rowsOf(ask(null, { items, k: 2, diversity: 0, include: [2], exclude: [0] }))).toEqual([[2, 1]]);
});

it('spreads a slate further as diversity rises', () => {
  const places = [0, 0.1, 0.2, 5, -5];
  const items = places.map((place, row) => ({ vector: [place], score: row < 3 ? 1 : 0 }));
  const spreads = [0, 0.2, 0.35, 0.5, 1].map((diversity) => {
    const slates = rowsOf(ask(null, { items, k: 3, diversity, bandwidth: 1, count: 500 }));
    const widths = slates.map((slate) => sorted(slate.map((row) => places[row]))).map((at) => at[2] - at[0]);
    return widths.reduce((total, width) => total + width) / widths.length;
  });
  expect(spreads).toEqual(sorted(spreads));
  expect(spreads[0]).toBeCloseTo(0.2);
  expect(spreads.at(-1)).toBeGreaterThan(9);
});

it('takes the median distance for a bandwidth, and narrows it only for rank', () => {
  expect(catalogue([[0], [1], [3], [3]]).prepared.kernel.bandwidth).toBe(2);
  const line = catalogue(gaussians(2000, 1));
  expect(line.prepared.warnings).toEqual([expect.stringMatching(/narrowed/)]);
  expect(distinct(line.slates({ k: 30 })[0])).toBe(30);
  const close = [...six, six[0].map((value) => value + 1e-5)];
  expect(catalogue(close).prepared.kernel.bandwidth).toBeGreaterThan(1);
});

it.each(METHODS)('%s finds the rank under the steepest scores, with a zero vector on top', (method) => {
  const dataset = catalogue([Array(24).fill(0), ...gaussians(199, 24)], { kernel: 'linear' });
  for (let seed = 0; seed < 5; seed++) {
    const candidates = gaussians(200, 1, seed).map(([score], id) => ({ id, score: id === 0 ? 9 : score }));
    const fields = { candidates, diversity: 1e-4, method };
    expect(refusal(() => dataset.sample({ ...fields, k: 25 }))).toMatchObject({ code: 'k_exceeds_rank', largestK: 24 });
    const best = candidates.toSorted((a, b) => b.score - a.score).map(({ id }) => id);
    expect(dataset.slates({ ...fields, k: 1 })).toEqual([[best[1]]]);
    expect(dataset.slates({ ...fields, k: 6 })).toEqual([best.slice(1, 7)]);
  }
});
