// A ridge on items that have no prepared state, and under weights that are too unequal for one.
import { describe, expect, it } from 'vitest';
import { catalogue, gaussians } from '../../support/catalogue.js';
import { expectExact, meanSizeOf } from './support.js';

const vectors = gaussians(9, 3, 8);
const metadata = vectors.map((_, id) => ({ id }));
const limits = { workSeconds: 1000 };

describe('a filter', () => {
  const shop = catalogue(vectors, { kernel: 'cosine', ridge: 0.2, metadata, limits });
  shop.options = { kernel: 'cosine', ridge: 0.2 };

  it.each([{}, { include: [0], exclude: [5] }])('gets a state of its own, with %o', (restriction) => {
    const fields = { k: 4, filter: { id: { $gte: 2 } }, withProbabilities: true, count: 2000, ...restriction };
    expectExact(shop, fields, 'spectral, ridge', (id) => id >= 2);
  });
});

describe.each([
  ['unequal', [0.3, 1, 3, 0.8, 1.2, 6, 0.5, 1, 0.9]],
  ['steep', [1e-30, 1, 1e40, 0.8, 1.2, 1e9, 0.5, 1, 0.9]],
])('%s qualities', (_name, quality) => {
  const options = { kernel: 'linear', ridge: 0.4 };
  const shop = Object.assign(catalogue(vectors, { ...options, quality, limits }), { options });
  const REWEIGHTED = 'spectral, reweighted';

  it('have the law of k, above the dimension too', () => {
    expectExact(shop, { k: 5, count: 2000 }, REWEIGHTED);
    expectExact(shop, { k: 3, exclude: [2], count: 1000 }, `${REWEIGHTED}, folded`);
  });

  it('have the law and the probabilities of an expected size', () => {
    const { law } = expectExact(shop, { expectedSize: 4.5, withProbabilities: true, count: 2000 }, REWEIGHTED);
    expect(meanSizeOf(law)).toBeCloseTo(4.5, 3);
  });
});

it('serves a large slate of a dataset whose qualities differ widely', () => {
  const quality = gaussians(1, 5000, 2)[0].map(Math.exp);
  const shop = catalogue(gaussians(5000, 8), { kernel: 'cosine', ridge: 0.05, quality });
  const { plan, samples } = shop.sample({ k: 400, explain: true });
  expect(plan.strategy).toBe('spectral, reweighted');
  expect(new Set(samples[0].items.map(({ id }) => id)).size).toBe(400);
});
