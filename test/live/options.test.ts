// The options that the strategies for a Nyström state do not serve have the law of a fresh upload too.
import { describe, expect, it } from 'vitest';
import { catalogue } from '../support/catalogue.js';
import { churn, expectFreshLaw, KERNELS, smallShop } from './support.js';

describe.each(Object.entries(KERNELS))('by whichever strategy is chosen, under %s', (_name, kernel) => {
  it.each([
    [{ k: 3, withProbabilities: true }, {}],
    [{ alpha: 0.5, method: 'spectral', include: [1], withProbabilities: true }, {}],
    [{ k: 3, method: 'vfx', filter: { kept: true }, withProbabilities: true }, { landmarks: 6 }],
    [{ k: 2, candidates: [0, 1], withProbabilities: true }, { landmarks: 6 }],
  ])('%j %j', (fields, options) => {
    const shop = churn(smallShop({ ...kernel, ...options }), 3, 12, fields);
    const candidates = fields.candidates && shop.present().ids.slice(1);
    expectFreshLaw(shop, kernel, { ...fields, candidates }, 1000);
  });

  it('greedy picks what it picks from a fresh upload', () => {
    const fields = { k: 3, method: 'greedy' };
    const shop = churn(smallShop({ ...kernel, landmarks: 6 }), 4, 20, fields);
    const { ids, vectors, quality } = shop.present();
    const [fresh] = catalogue(vectors, { ...kernel, quality }).slates(fields);
    expect(shop.slates(fields)).toEqual([fresh.map((at) => ids[at])]);
  });
});
