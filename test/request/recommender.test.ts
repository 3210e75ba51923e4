// The troubles of a recommender's requests, each with its remedy.
import { describe, expect, it } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/limits.js';
import { sampleBody } from '../../src/request/schemas/sample.js';
import { ask, cachingHost, catalogue, gaussians, refusal, rowsOf } from '../support/catalogue.js';
import { dppLaw, likeness, obeys } from '../support/context-law.js';
import { enumerate, expectLaw, similarityOf } from '../support/law.js';

const vectors = gaussians(400, 16);
const GENRES = 'abcdefghijkl';
const metadata = vectors.map((_, i) => ({
  genres: [GENRES[i % 12], GENRES[(i % 7) % 4]],
  rare: i % 100 === 0,
  maker: i % 40,
}));
const shop = catalogue(vectors, { kernel: 'cosine', metadata });
const similarity = similarityOf(vectors, { kernel: 'cosine' });
const ids = (count, from = 0) => Array.from({ length: count }, (_, i) => from + i);
const query = vectors[0];

describe('unknown ids', () => {
  const request = { k: 2, candidates: [1, 'new', 2, 'newer', 'new'], unlike: ['gone'] };

  it('are all named, or skipped', () => {
    const unknown = ['new', 'newer', 'gone'];
    expect(refusal(() => shop.sample(request))).toMatchObject({ code: 'unknown_item', ids: unknown });
    const response = shop.sample({ ...request, unknown: 'skip' });
    expect([response.skipped, rowsOf(response)[0].sort()]).toEqual([unknown, [1, 2]]);
    expect(refusal(() => shop.sample({ k: 1, like: ['gone'], unknown: 'skip' })).ids).toEqual(['gone']);
  });

  it('may bring their vectors, which a registered one does not need', () => {
    const candidates = [
      { id: 'new', vector: query, metadata: { fresh: true } },
      { id: 1, vector: query },
    ];
    const { items } = shop.sample({ k: 2, candidates, query, withScores: true, withMetadata: true }).samples[0];
    expect(items).toEqual([
      { id: 'new', score: expect.closeTo(1, 6), metadata: { fresh: true } },
      { id: '1', score: expect.closeTo(similarity[0][1], 6), metadata: metadata[1] },
    ]);
    expect(shop.sample({ k: 1, candidates, filter: { fresh: true } }).warnings).toBeUndefined();
  });

  it('get a warning in exclude', () => {
    expect(shop.sample({ k: 1, exclude: ['0,1', 2] }).warnings).toEqual([
      expect.stringMatching(/exclude has the id "0,1"/),
    ]);
    expect(shop.sample({ k: 1, exclude: [2] }).warnings).toBeUndefined();
  });
});

describe('scores', () => {
  const scores = [3, 2, 1.5, 0, 1];
  const scored = scores.map((score, id) => ({ id, score }));
  const few = ids(5).map((i) => similarity[i].slice(0, 5));

  it.each([-1e9, -3e38, -Number.MAX_VALUE])(
    'masked by %d get a warning, which minScore and scoreScale avoid',
    (mask) => {
      const request = { k: 2, candidates: [...scored, { id: 5, score: mask }, { id: 6, score: mask }] };
      expect(shop.sample(request).warnings).toEqual([expect.stringMatching(/minScore.*scoreScale/)]);
      expect(shop.sample({ ...request, minScore: 0, count: 20 })).toEqual(
        shop.sample({ k: 2, candidates: scored, count: 20 }),
      );
      const response = shop.sample({ ...request, scoreScale: 4, count: 3000 });
      expect(response.warnings).toBeUndefined();
      expectLaw(rowsOf(response), enumerate(few, { k: 2, logWeights: scores.map((score) => (2 * score) / 4) }));
      expect(shop.slates({ ...request, scoreScale: 4, k: 6 })[0].slice(0, 5)).toEqual([0, 1, 2, 4, 3]);
    },
  );

  it('from a query are those of the true best, ties in upload order, and act as listed ones do', () => {
    const best = ids(400).sort((a, b) => similarity[0][b] - similarity[0][a]);
    const top = shop.sample({ query, k: 200, pool: 200, diversity: 0, withScores: true }).samples[0].items;
    expect(top.map(({ id }) => Number(id))).toEqual(best.slice(0, 200));
    expect(shop.slates({ query, k: 5, count: 5 })).toEqual(shop.slates({ candidates: top, k: 5, count: 5 }));
    const tied = {
      items: [
        [0, 1],
        [1, 0],
        [2, 0],
        [3, 0],
      ],
      kernel: 'cosine',
      query: [1, 0],
      pool: 2,
      k: 2,
      diversity: 0,
    };
    for (const candidates of [undefined, [3, 2, 1, 0]])
      expect(rowsOf(ask(null, { ...tied, candidates }))).toEqual([[1, 2]]);
  });
});

describe('the next page', () => {
  it.each(['auto', 'mcmc', 'greedy', 'sequential'])(
    'by %s takes a page with duplicates, or beyond the rank',
    (method) => {
      const twins = catalogue([...vectors.slice(0, 50), vectors[0]], { kernel: 'cosine' });
      expect(Math.min(...twins.slates({ k: 4, method, unlike: [0, 50, 0, 1] })[0])).toBeGreaterThan(1);
      const weak = ids(20).map((id) => ({ id, strength: 0.9 }));
      expect(twins.slates({ k: 6, method, unlike: weak })[0]).toHaveLength(6);
      expect(twins.slates({ k: 6, method, unlike: ids(20), shortfall: 'fill' })[0]).toHaveLength(6);
    },
  );

  it('is refused once the rank is used up, with remedies that work', () => {
    const request = { query, k: 6, unlike: ids(12, 1) };
    const { code, largestK, detail } = refusal(() => shop.sample(request));
    expect({ code, largestK }).toEqual({ code: 'k_exceeds_rank', largestK: 4 });
    expect(detail).toMatch(/fill.*sequential.*strength/);
    expect(shop.sample({ ...request, shortfall: 'fill' })).toMatchObject({ filled: 2, exact: false });
    expect(shop.sample({ ...request, fallback: true })).toMatchObject({ method: 'sequential', exact: false });
    expect(shop.sample({ ...request, k: 4, shortfall: 'fill', fallback: true })).toMatchObject({
      filled: undefined,
      exact: true,
    });
  });

  it('has its law under a precomputed kernel', () => {
    const kernel = similarityOf(gaussians(6, 3), { bandwidth: 2 });
    const slates = catalogue(kernel, { kernel: 'precomputed' }).slates({
      k: 2,
      unlike: [{ id: 0, strength: 0.8 }, 1],
      count: 3000,
    });
    const unlike = [
      { row: 0, strength: 0.8 },
      { row: 1, strength: 1 },
    ];
    expectLaw(slates, dppLaw({ similarity: kernel, among: ids(6), unlike, k: 2 }));
  });
});

it.each(['auto', 'greedy', 'sequential'])('%s fills a slate of mostly copies with the best of them, last', (method) => {
  const copies = catalogue(
    ids(100).map((i) => vectors[i % 7]),
    { kernel: 'cosine' },
  );
  const request = { k: 20, method, candidates: ids(100).map((id) => ({ id, score: -id })) };
  expect(refusal(() => copies.sample(request))).toMatchObject({ code: 'k_exceeds_rank', largestK: 7 });
  expect(copies.sample({ ...request, shortfall: 'truncate' }).truncated).toBe(true);
  const response = copies.sample({ ...request, shortfall: 'fill', order: 'spread' });
  expect(response).toMatchObject({ filled: 13, exact: false });
  const [drawn, rest] = [rowsOf(response)[0].slice(0, 7), rowsOf(response)[0].slice(7)];
  expect(new Set(drawn.map((id) => id % 7)).size).toBe(7);
  expect(rest).toEqual(
    ids(100)
      .filter((id) => !drawn.includes(id))
      .slice(0, 13),
  );
});

describe('rules', () => {
  it('that a DPP seldom obeys are refused quickly, and sequential or fallback obeys them', () => {
    const rules = { maxPer: { maker: 2, genres: 6 }, atLeast: [{ filter: { rare: true }, count: 4 }] };
    const host = cachingHost();
    const { code, detail } = refusal(() => ask(shop, { dataset: 'test', k: 8, rules }, host));
    expect(code).toBe('too_expensive');
    expect(detail).toMatch(/rules.atLeast\[0\].*sequential.*fallback/);
    expect(host.work).toBeLessThan(0.5);
    for (const remedy of [{ method: 'sequential' }, { method: 'greedy' }, { fallback: true }]) {
      const response = shop.sample({ k: 8, rules, count: 30, ...remedy });
      expect(response.exact).toBe(false);
      for (const slate of rowsOf(response)) expect(obeys({ similarity, metadata, rules }, slate)).toBe(true);
    }
  });

  it.each([{}, { method: 'greedy' }, { method: 'sequential' }, { diversity: 0 }])(
    'that cannot be met are named under %o',
    (fields) => {
      const request = { query, pool: 400, k: 10, ...fields };
      const capped = { ...request, rules: { maxPer: { rare: 2 } } };
      const unsatisfiable = (pattern) => ({ code: 'rules_unsatisfiable', detail: expect.stringMatching(pattern) });
      expect(refusal(() => shop.sample(capped))).toEqual(unsatisfiable(/maxPer on "rare"/));
      expect(refusal(() => shop.sample({ ...capped, include: [1, 2, 3] }))).toEqual(unsatisfiable(/included.*"rare"/));
      const short = shop.sample({ ...capped, shortfall: 'truncate' });
      expect([short.truncated, rowsOf(short)[0].length]).toEqual([true, 4]);
      const needy = { ...request, shortfall: 'truncate', rules: { atLeast: [{ filter: { rare: true }, count: 5 }] } };
      expect(refusal(() => shop.sample(needy))).toEqual(unsatisfiable(/atLeast\[0\]/));
    },
  );

  it('keep twins out of a slate, and the order spread keeps them apart', () => {
    const near = ids(6).map((i) => vectors[i >> 1].map((value, j) => value + 0.1 * vectors[10 + i][j]));
    const pairs = catalogue(near, { kernel: 'cosine' });
    const candidates = ids(6).map((id) => ({ id, score: -id }));
    const close = similarityOf(near, { kernel: 'cosine' });
    const sideBySide = (slate) => slate.some((row, at) => at > 0 && likeness(close, row, slate[at - 1]) > 0.9);
    const request = { candidates, diversity: 0.25, count: 100 };
    expect(pairs.slates({ ...request, k: 3 }).some(sideBySide)).toBe(true);
    expect(pairs.slates({ ...request, k: 2, rules: { maxSimilarity: 0.9 } }).some(sideBySide)).toBe(false);
    for (const k of [3, 4, 5, 6]) expect(pairs.slates({ ...request, k, order: 'spread' }).some(sideBySide)).toBe(false);
    expect(new Set(pairs.slates({ ...request, k: 6, order: 'random' }).map(([first]) => first)).size).toBe(6);
  });

  it('and filters on a misspelt field say so', () => {
    const said = /^No item has the field "genre".*Did you mean "genres"\?/;
    expect(refusal(() => shop.sample({ k: 2, filter: { genre: 'a' } })).detail).toMatch(said);
    expect(refusal(() => shop.sample({ k: 2, query, filter: { genre: 'a' } })).detail).toMatch(said);
    expect(shop.sample({ k: 2, rules: { maxPer: { genre: 1 } } }).warnings).toEqual([expect.stringMatching(said)]);
  });
});

it.each([{ k: 5 }, { k: 5, exclude: [1], include: [2] }, { expectedSize: 4 }, { k: 3, method: 'vfx' }])(
  'a seed gives the same slates for %o with and without probabilities',
  (fields) => {
    const request = { ...fields, items: vectors.slice(0, 300), count: 2 };
    expect(rowsOf(ask(null, { ...request, withProbabilities: true }))).toEqual(rowsOf(ask(null, request)));
  },
);

it.each([
  [{ query, like: [1] }, /query or like/],
  [{ query: [1, 2] }, /query has 2 dimensions, and the items have 16/],
  [{ query: query.map(() => 0) }, /zero vector/],
  [{ query, candidates: [{ id: 1, score: 1 }] }, /give the scores/],
  [{ like: [] }, /like is empty/],
  [{ pool: 5 }, /pool belongs/],
  [{ minScore: 0 }, /minScore needs/],
  [{ withScores: true }, /withScores needs/],
  [{ order: 'score' }, /order score needs/],
  [{ order: 'spread', k: 1001 }, /up to 1000/],
  [{ rules: { atLeast: [600, 600].map((count) => ({ filter: {}, count })) } }, /add up to 1200/],
  [{ repulsion: 1 }, /repulsion belongs/],
  [{ unlike: [{ strength: 1 }] }, /either an id or a vector/],
  [{ unlike: [{ vector: [1] }] }, /unlike\[0\] has 1 dimensions/],
  [{ candidates: [{ id: 'x', vector: query.map(() => 0) }] }, /candidate "x"/],
  [{ rules: { maxSimilarity: 0.5 }, withProbabilities: true }, /Use method sequential/],
  [{ rules: { atLeast: [{ filter: { a: { $no: 1 } }, count: 1 }] } }, /unknown operator/],
  [{ k: undefined, alpha: 1, method: 'sequential' }, /needs k/],
  [{ k: undefined, alpha: 1, shortfall: 'fill' }, /needs k/],
])('refuses %j', (fields, detail) => {
  expect(refusal(() => shop.sample({ k: 1, ...fields }))).toEqual({
    code: 'invalid_request',
    detail: expect.stringMatching(detail),
  });
});

it.each([
  [1000, (n) => ({ like: ids(n) })],
  [1000, (n) => ({ unlike: ids(n) })],
  [8, (n) => ({ rules: { maxPer: Object.fromEntries(ids(n).map((field) => [field, 1])) } })],
  [8, (n) => ({ rules: { atLeast: ids(n).map(() => ({ filter: {}, count: 1 })) } })],
  [1000, (count) => ({ rules: { atLeast: [{ filter: {}, count }] } })],
  [100_000, (pool) => ({ pool })],
  [10_000, (k) => ({ k })],
  [1000, (maxK) => ({ maxK })],
])('has a limit of %d on %s', (limit, bodyOf) => {
  const body = sampleBody(DEFAULT_LIMITS);
  expect([limit, limit + 1].map((n) => body.safeParse(bodyOf(n)).success)).toEqual([true, false]);
});

describe('a refusal names what is in the way', () => {
  it('the dimensions, and not the pool', () => {
    const { detail } = refusal(() => shop.sample({ k: 20, query }));
    expect(detail).toMatch(/16 dimensions.*fallback/);
    expect(detail).not.toMatch(/pool/);
    expect(shop.slates({ k: 20, query, fallback: true })[0]).toHaveLength(20);
  });

  it.each([{ atLeast: [{ filter: { rare: true }, count: 4 }] }, { maxPer: { maker: 1 } }])(
    'the pool of %j',
    (rules) => {
      const request = { k: 20, query, method: 'sequential', rules, pool: 20 };
      expect(refusal(() => shop.sample(request)).detail).toMatch(/raise pool from 20/);
      expect(shop.slates({ ...request, pool: 400 })[0]).toHaveLength(20);
    },
  );

  it.each([
    [{ filter: { rare: 'true' } }, /left after the filter\. .*type/],
    [{ query, filter: { maker: { $gt: '0' } } }, /left after the filter\. .*type/],
    [{ query, minScore: 2 }, /left after minScore\./],
  ])('what left no item (%#)', (fields, cause) => {
    expect(refusal(() => shop.sample({ k: 2, ...fields })).detail).toMatch(cause);
    expect(shop.sample({ k: 2, ...fields, shortfall: 'truncate' }).warnings).toEqual([expect.stringMatching(cause)]);
  });
});
