import { describe, expect, it } from 'vitest';
import { ask, catalogue, gaussians, refusal } from '../support/catalogue.js';

const metadata = [
  { colour: 'red', price: 5, tags: ['new', 'sale'], size: { eu: 40 } },
  { colour: 'blue', price: 10, tags: ['sale'], 'a.b': 1 },
  { colour: 'red', price: '7', tags: [], stock: null },
  undefined,
  { colour: 'green', price: 20, stock: false },
];
const dataset = catalogue(gaussians(5, 4), { metadata });

describe('filter', () => {
  it.each([
    [{}, [0, 1, 2, 3, 4]],
    [{ colour: 'red' }, [0, 2]],
    [{ colour: { $eq: 'red' }, price: 5 }, [0]],
    [{ colour: { $ne: 'red' } }, [1, 3, 4]],
    [{ price: { $gt: 5, $lte: 20 } }, [1, 4]],
    [{ price: { $gte: 5, $lt: 10 } }, [0]],
    [{ colour: { $gt: 'c' } }, [0, 2, 4]],
    [{ tags: 'sale' }, [0, 1]],
    [{ tags: { $in: ['new', 'old'] } }, [0]],
    [{ tags: { $nin: ['new'] } }, [1, 2, 3, 4]],
    [{ stock: { $exists: true } }, [2, 4]],
    [{ stock: null }, [2]],
    [{ constructor: { $exists: true } }, []],
    [{ $or: [{ 'size.eu': 40 }, { 'a.b': 1 }] }, [0, 1]],
    [{ $and: [{ price: { $exists: true } }, { $or: [{ colour: 'green' }, { tags: 'new' }] }] }, [0, 4]],
  ])('%j', (filter, rows) => {
    expect(dataset.slates({ k: 5, filter, shortfall: 'truncate' })[0].sort()).toEqual(rows);
  });
});

const vector = [1, 2];
it.each([
  [{}, /exactly one of k/],
  [{ k: 2, alpha: 1 }, /exactly one of k/],
  [{ k: 2, items: [vector] }, /either dataset/],
  [{ k: 2, kernel: 'cosine' }, /kernel is fixed/],
  [{ alpha: 1, method: 'greedy' }, /needs k/],
  [{ expectedSize: 1, method: 'vfx-rescale' }, /needs k/],
  [{ alpha: 1, diversity: 0 }, /needs k/],
  [{ k: 2, window: 2 }, /window belongs/],
  [{ k: 2, steps: 2 }, /steps belongs/],
  [{ k: 2, method: 'mcmc', withProbabilities: true }, /not exact/],
  [{ k: 2, diversity: 0.3 }, /needs candidates or items with scores/],
  [{ k: 1, include: [0, 1] }, /include has 2 items and k is 1/],
  [{ k: 1, candidates: [{ id: 0, score: 1 }, 1] }, /"1" has no score/],
  [
    {
      k: 1,
      candidates: [
        { id: 0, score: 1 },
        { id: '0', score: 2 },
      ],
    },
    /"0" twice/,
  ],
  [{ k: 1, filter: { price: { $regex: 'x' } } }, /unknown operator "\$regex"/],
  [{ k: 1, filter: { price: { $in: 3 } } }, /\$in takes a list/],
  [{ k: 1, filter: { price: [1, 2] } }, /use \$in/],
  [{ k: 1, filter: { $or: [] } }, /\$or takes a list/],
  [{ k: 1, filter: { $not: {} } }, /"\$not"/],
])('refuses %j', (fields, detail) => {
  expect(refusal(() => dataset.sample(fields))).toEqual({
    code: 'invalid_request',
    detail: expect.stringMatching(detail),
  });
});

it.each([
  [[], /empty/],
  [[vector, [1]], /Item 1 has 1 dimensions/],
  [[vector, [1, 1e39]], /Item 1 has 1e\+39/],
  [
    [
      { id: 'a', vector },
      { id: 'a', vector },
    ],
    /Item 1 \(id "a"\) repeats/,
  ],
  [[{ id: 'a', vector }, { vector }], /every item one, or none/],
  [[{ vector, score: 1 }, { vector }], /has no score/],
])('refuses the inline items %j', (items, detail) => {
  expect(refusal(() => ask(null, { k: 1, items }))).toEqual({
    code: 'invalid_request',
    detail: expect.stringMatching(detail),
  });
});

it('names an unknown id, except in exclude', () => {
  for (const field of ['include', 'candidates']) {
    expect(refusal(() => dataset.sample({ k: 1, [field]: ['nope'] }))).toEqual({
      code: 'unknown_item',
      detail: expect.stringMatching(/"nope"/),
      ids: ['nope'],
    });
  }
  expect(dataset.slates({ k: 1, candidates: [3, '3'], exclude: ['nope'] })).toEqual([[3]]);
});

it('adds metadata when asked', () => {
  expect(dataset.sample({ k: 1, include: [1], withMetadata: true }).samples[0].items).toEqual([
    { id: '1', metadata: metadata[1] },
  ]);
  expect(dataset.sample({ k: 1, include: [1] }).samples[0].items).toEqual([{ id: '1' }]);
});

it('refuses a response that would be huge', () => {
  const heavy = catalogue(gaussians(50, 4), { metadata: Array(50).fill({ text: 'x'.repeat(40_000) }) });
  expect(heavy.sample({ k: 5, count: 500, withMetadata: true }).samples).toHaveLength(500);
  expect(refusal(() => heavy.sample({ k: 5, count: 10_000, withMetadata: true })).detail).toMatch(
    /response would be larger/,
  );
});
