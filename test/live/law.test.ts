// After any sequence of changes, a draw has the law of a fresh upload of the same items.
import { describe, expect, it } from 'vitest';
import { catalogue } from '../support/catalogue.js';
import { churn, expectFreshLaw, KERNELS, smallShop } from './support.js';

const SIZES = [
  { method: 'vfx', k: 3 },
  { method: 'vfx', alpha: 0.4 },
  { method: 'vfx', expectedSize: 2.2 },
  { method: 'vfx-rescale', k: 2 },
  { method: 'mcmc', k: 2, steps: 25 },
];
const OPTIONS = [{}, { include: [1] }, { exclude: [0] }, { filter: { kept: true } }];
const kernels = Object.entries(KERNELS);

// Every size meets every option, and each of those meets every kernel once.
const cases = SIZES.flatMap((size, s) =>
  OPTIONS.map((option, o) => [...kernels[(s + o) % kernels.length], { ...size, ...option }, 4 * s + o]),
);

describe('from the prepared Nyström state', () => {
  it.each(cases)('%s %j %j', (_name, kernel, fields, seed) => {
    const shop = churn(smallShop({ ...kernel, landmarks: 6 }), seed, fields.method === 'mcmc' ? 5 : 22, fields);
    // Very many slates at once would pay for a state of the filter's own.
    const ran = expectFreshLaw(shop, kernel, fields, { total: 2000, batch: fields.filter ? 20 : 2000 });
    // Leaving out one item of eight changes the α of a mean size, which must then be found without it.
    expect(ran).toEqual([fields.expectedSize && fields.exclude ? 'vfx, folded' : `${fields.method}, live`]);
  });

  it('with all the options at once, on a long tail', () => {
    const fields = { method: 'vfx', k: 3, include: [0], exclude: [1], filter: { kept: true } };
    const shop = churn(smallShop({ ...KERNELS.rbf, landmarks: 6 }), 1, 90, fields);
    expect(expectFreshLaw(shop, KERNELS.rbf, fields, { total: 1500, batch: 5 })).toEqual(['vfx, live']);
  });
});

describe.each(kernels)('by whichever strategy is chosen, under %s', (_name, kernel) => {
  it.each([
    [{ k: 3, withProbabilities: true }, {}],
    [{ alpha: 0.5, method: 'spectral', include: [1], withProbabilities: true }, {}],
    [{ k: 3, method: 'vfx', filter: { kept: true }, withProbabilities: true }, { landmarks: 6 }],
    [{ k: 2, candidates: [0, 1], withProbabilities: true }, { landmarks: 6 }],
  ])('%j %j', (fields, options) => {
    const shop = churn(smallShop({ ...kernel, ...options }), 3, 12, fields);
    const candidates = fields.candidates && shop.present().ids.slice(1);
    expectFreshLaw(shop, kernel, { ...fields, candidates }, { total: 1500 });
  });

  it('greedy picks what it picks from a fresh upload', () => {
    const fields = { k: 3, method: 'greedy' };
    const shop = churn(smallShop({ ...kernel, landmarks: 6 }), 4, 20, fields);
    const { ids, vectors, quality } = shop.present();
    const [fresh] = catalogue(vectors, { ...kernel, quality }).slates(fields);
    expect(shop.slates(fields)).toEqual([fresh.map((at) => ids[at])]);
  });
});
