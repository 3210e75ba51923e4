// Included, excluded and filtered items on datasets large enough to be served from their cached states.
import { describe, expect, it } from 'vitest';
import { catalogue, gaussians, refusal, rowsOf } from '../support/catalogue.js';
import { enumerate, expectLaw, inclusionOf, keyOf, similarityOf } from '../support/law.js';

const limits = { workSeconds: 100 };
const prototypes = gaussians(8, 6, 11);
const copies = [1500, 900, 500, 250, 120, 60, 40, 30];
const kinds = copies.flatMap((count, kind) => Array(count).fill(kind));
const vectors = kinds.map((kind) => prototypes[kind]);
const metadata = kinds.map((kind) => ({ kind }));
const rowsOfKind = (kind, count) => Array.from({ length: count }, (_, i) => kinds.indexOf(kind) + i);

const restrictions = {
  'one included': { include: rowsOfKind(1, 1) },
  'two included, some excluded': { include: [kinds.indexOf(0), kinds.indexOf(6)], exclude: rowsOfKind(7, 12) },
  'a few excluded': { exclude: rowsOfKind(7, 8) },
  'a whole kind excluded': { exclude: rowsOfKind(2, 500) },
  'one included from outside a filter': { include: rowsOfKind(3, 1), filter: { kind: { $ne: 3 } } },
};

describe.each([
  [
    { bandwidth: 3, landmarks: 5 },
    { k: 4, method: 'vfx' },
  ],
  [{ bandwidth: 3 }, { k: 3, method: 'vfx-rescale', count: 500 }],
  [{ bandwidth: 3 }, { alpha: 0.005, method: 'vfx' }],
  [{ kernel: 'cosine' }, { k: 4, method: 'spectral' }],
  [{ kernel: 'linear' }, { expectedSize: 3.2, method: 'spectral' }],
])('%o, %o', (options, fields) => {
  const dataset = catalogue(vectors, { ...options, metadata, limits });

  it.each(Object.entries(restrictions))('%s', (_name, restriction) => {
    const { include = [], exclude = [] } = restriction;
    const withProbabilities = fields.k && fields.method === 'spectral' && include.length > 0;
    const response = dataset.sample({ count: 2000, ...fields, ...restriction, withProbabilities });
    const slates = rowsOf(response);
    expect(slates.flat().filter((row) => exclude.includes(row))).toEqual([]);

    const left = copies.map((count, kind) => count - exclude.filter((row) => kinds[row] === kind).length);
    const size = fields.k ? { k: fields.k } : { alpha: response.alpha };
    const pinned = include.map((row) => kinds[row]);
    const law = enumerate(similarityOf(prototypes, options), {
      ...size,
      logWeights: left.map(Math.log),
      include: pinned,
    });
    const byKind = slates.map((slate) => slate.map((row) => kinds[row]));
    expectLaw(byKind, law);
    if (!withProbabilities) return;

    const free = byKind[0].slice(include.length);
    const ways = free.reduce((product, kind) => product * left[kind], 1);
    expect(response.samples[0].logProbability).toBeCloseTo(Math.log(law.get(keyOf(byKind[0])) / ways), 6);
    const last = free.at(-1);
    expect(response.samples[0].items.at(-1).inclusionProbability * left[last]).toBeCloseTo(inclusionOf(law, last), 6);
  });
});

describe.each(['rbf', 'cosine'])('the cost under %s', (kernel) => {
  const large = gaussians(40_000, 12, 2);
  const tags = large.map((_, row) => ({ tag: row % 5 }));
  const [small, big] = [5000, 40_000].map((n) => catalogue(large.slice(0, n), { kernel, maxK: 8, metadata: tags }));
  const workOf = (dataset, fields) => {
    dataset.host.work = 0;
    dataset.sample({ k: 8, ...fields });
    return dataset.host.work;
  };

  it.each([
    ['candidates', (from) => ({ candidates: Array.from({ length: 300 }, (_, i) => ({ id: from + i, score: i % 7 })) })],
    ['excluded items', (from) => ({ exclude: Array.from({ length: 30 }, (_, i) => from + i) })],
    ['included items', (from) => ({ include: [from, from + 1] })],
    ['a filter seen before', () => ({ filter: { tag: { $in: [1, 2, 3] } } })],
  ])('of %s does not grow with the dataset', (_name, fields) => {
    for (const dataset of [small, big]) workOf(dataset, fields(0));
    const entries = big.host.cache.size;
    expect(workOf(big, fields(1000))).toBeLessThan(3 * workOf(small, fields(1000)));
    expect(big.host.cache.size).toBe(entries);
  });

  it('of what is too much is not spent before refusing', () => {
    const tooMuch = [{ k: 8, count: 1e6 }];
    if (kernel === 'rbf')
      tooMuch.push(
        { k: 200 },
        { k: 8, method: 'spectral' },
        { k: 8, withProbabilities: true },
        { alpha: 10 },
        { alpha: 1e12 },
      );
    for (const fields of tooMuch) {
      big.host.work = 0;
      expect(refusal(() => big.sample(fields)).code).toBe('too_expensive');
      expect(big.host.work).toBeLessThan(0.5);
    }
  });
});
