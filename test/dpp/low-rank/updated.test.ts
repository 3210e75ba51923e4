// Draws from a prepared low-rank state after changes, under a ridge, and with included and excluded items.
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../src/dpp/numbers/random.js';
import { ask, catalogue, gaussians, refusal, rowsOf } from '../../support/catalogue.js';
import { enumerate, expectLaw, similarityOf } from '../../support/law.js';
import { expectExact, lowRankCatalogue, meanSizeOf, using } from './support.js';

const UPDATED = 'spectral, updated';
const vectors = gaussians(9, 5, 3);
const fresh = gaussians(4, 5, 4);
const quality = [0.7, 1, 1.4, 0.8, 1.2, 1.5, 0.6, 1, 0.9];
const method = 'spectral';

function changed(options) {
  const shop = lowRankCatalogue(vectors, options);
  shop.remove(2);
  shop.put(4, fresh[0], { quality: options.quality ? 1.3 : 1 });
  shop.put(20, fresh[1]);
  shop.put(21, fresh[2]);
  shop.remove(20);
  return shop;
}

describe.each([
  ['linear with qualities', { kernel: 'linear', quality }],
  ['cosine with a ridge', { kernel: 'cosine', ridge: 0.15 }],
  ['linear with a ridge and qualities', { kernel: 'linear', ridge: 0.6, quality }],
])('%s', (_name, options) => {
  const withProbabilities = !(options.ridge && options.quality);
  const restrictions = [{ include: [0] }, { include: [4, 7], exclude: [1] }, { exclude: [3, 5] }];

  describe.each([
    ['as prepared', lowRankCatalogue(vectors, options), options.ridge ? [{}, ...restrictions] : restrictions],
    ['changed', changed(options), [{}, ...restrictions]],
  ])('%s', (_state, shop, cases) => {
    it.each(cases)('has the law of k with %o', (restriction) => {
      expectExact(shop, { k: 3, method, count: 2000, withProbabilities, ...restriction }, UPDATED);
    });

    it.each(cases.slice(0, 2))('has the law of alpha with %o', (restriction) => {
      const alpha = options.kernel === 'linear' ? 0.1 : 0.5;
      expectExact(shop, { alpha, method, count: 2000, withProbabilities, ...restriction }, UPDATED);
    });

    // So few items of unequal quality leave a ridge's expected size to another strategy.
    if (!withProbabilities) return;
    it.each(cases)('meets an expected size with %o', (restriction) => {
      const { law } = expectExact(shop, { expectedSize: 2.8, method, count: 200, ...restriction }, UPDATED);
      expect(meanSizeOf(law)).toBeCloseTo(2.8, 2);
    });
  });
});

it('includes an item of almost no weight, once no other has its direction', () => {
  const flat = vectors.map((vector, id) => (id < 2 ? vector : vector.with(0, 0)));
  const shop = lowRankCatalogue(flat, { kernel: 'linear', quality: quality.with(0, 1e-7) });
  shop.remove(1);
  expectExact(shop, { k: 4, include: [0], method, count: 1500 }, UPDATED);
});

describe('a ridge', () => {
  it.each([{}, { include: [0, 8] }])('allows a k above the dimension, with %o', (restriction) => {
    const shop = changed({ kernel: 'cosine', ridge: 0.3 });
    expectExact(shop, { k: 7, method, withProbabilities: true, ...restriction }, UPDATED);
  });

  it('is registered without landmarks, and serves any k', () => {
    const shop = catalogue(gaussians(3000, 8), { kernel: 'cosine', ridge: 0.01 });
    expect(shop.prepared).toMatchObject({ method: 'spectral', landmarks: 0, warnings: [], state: { kind: 'ridge' } });
    const { plan, samples } = shop.sample({ k: 500, withProbabilities: true, explain: true });
    expect(plan.strategy).toBe(UPDATED);
    expect(new Set(samples[0].items.map(({ id }) => id)).size).toBe(500);
    for (const { inclusionProbability } of samples[0].items) expect(inclusionProbability).toBeCloseTo(1 / 6, 1);
  });

  it('is not forgotten by a strategy that needs the true eigenvectors', () => {
    const shop = lowRankCatalogue(vectors, { kernel: 'linear', ridge: 2, quality });
    expectExact(shop, { k: 4, method, withProbabilities: true }, 'spectral');
  });
});

describe('changes that the prepared state cannot absorb', () => {
  const options = { kernel: 'linear', quality };
  function expectHandedOn(shop, fields) {
    expect(refusal(() => using(UPDATED, () => shop.sample(fields))).detail).toMatch(/too little of the prepared/);
    expectExact(shop, fields);
  }
  const flat = vectors.map((vector) => [...vector.slice(0, 4), 0]);

  it('a removed item that outweighed all the others', () => {
    const shop = lowRankCatalogue(vectors, { ...options, quality: quality.with(0, 300) });
    shop.remove(0);
    expectHandedOn(shop, { k: 3, method, withProbabilities: true });
  });

  it.each([1e3, 1e9, 1e150])('a new item of quality %d', (heavy) => {
    const shop = lowRankCatalogue(vectors, options);
    shop.put(20, fresh[0], { quality: heavy });
    expectHandedOn(shop, { k: 3, method, count: 2000 });
  });

  it('a new item outside the old span', () => {
    const shop = lowRankCatalogue(flat, options);
    shop.put(20, [...fresh[0].slice(0, 4), 0]);
    expectExact(shop, { k: 3, method }, UPDATED);
    shop.put(21, fresh[1]);
    expectHandedOn(shop, { k: 3, method });
  });

  it('lost rank, and then no items at all', () => {
    const shop = lowRankCatalogue(flat.with(0, vectors[0]), options);
    expect(shop.slates({ k: 5 })[0]).toContain(0);
    shop.remove(0);
    expect(refusal(() => shop.sample({ k: 5 }))).toMatchObject({ code: 'k_exceeds_rank', largestK: 4 });
    for (let id = 1; id < 9; id++) shop.remove(id);
    expect(refusal(() => shop.sample({ k: 1 })).code).toBe('not_enough_items');
    expect(shop.slates({ alpha: 1 })).toEqual([[]]);
    for (const [i, vector] of fresh.entries()) shop.put(i, vector);
    expectExact(shop, { k: 2, count: 1000 });
  });
});

describe('thousands of changes', () => {
  const prototypes = gaussians(8, 5, 7);
  const kinds = Array.from({ length: 3000 }, (_, id) => Math.floor(Math.sqrt(id % 36)));
  const shop = catalogue(
    kinds.map((kind) => prototypes[kind]),
    { kernel: 'cosine' },
  );
  const random = seededRandom(5, 0);
  for (let step = 0; step < 2500; step++) {
    const id = Math.floor(random() * 4000);
    if (random() < 0.3) shop.remove(id);
    else {
      kinds[id] = 3 + Math.floor(random() * 5);
      shop.put(id, prototypes[kinds[id]], { quality: 0.5 + random() });
    }
    if (step % 300 === 0) shop.sample({ k: 3, method });
  }

  it.each([
    [method, UPDATED],
    ['auto', 'hadamard'],
  ])('keep the law under %s, whatever is cached', (name, strategy) => {
    const fields = { dataset: 'test', k: 3, method: name, count: 5000, explain: true };
    const response = using(strategy, () => shop.sample(fields));
    expect(response.plan.strategy).toBe(strategy);
    const { ids, quality: qualities } = shop.present();
    const weights = prototypes.map(() => 0);
    for (const [i, id] of ids.entries()) weights[kinds[id]] += qualities[i] ** 2;
    const law = enumerate(similarityOf(prototypes, { kernel: 'cosine' }), { k: 3, logWeights: weights.map(Math.log) });
    expectLaw(
      rowsOf(response).map((slate) => slate.map((id) => kinds[id])),
      law,
    );
    const present = new Set(ids);
    expect(
      rowsOf(response)
        .flat()
        .filter((id) => !present.has(id)),
    ).toEqual([]);
    expect(using(strategy, () => ask(shop, fields))).toEqual(response);
  });

  it('cost the next draw the same at any size of dataset', () => {
    const [small, large] = [2000, 20_000].map((n) => {
      const other = catalogue(gaussians(n, 12), { kernel: 'linear' });
      const works = [];
      for (const vector of gaussians(200, 12, 2)) {
        other.put(works.length, vector);
        other.host.work = 0;
        expect(other.sample({ k: 8, method, explain: true }).plan.strategy).toBe(UPDATED);
        works.push(other.host.work);
      }
      return Math.max(...works);
    });
    expect(large).toBeLessThan(1.2 * small);
  });
});
