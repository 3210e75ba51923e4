// Changes that the prepared state knows nothing of, or that take away what it was built on.
import { describe, expect, it } from 'vitest';
import { hasDrifted } from '../../src/dpp/samplers/vfx/live/drift.js';
import { ask, catalogue, gaussians, refusal } from '../support/catalogue.js';
import { DIMENSIONS, expectFreshLaw, KERNELS, smallShop } from './support.js';

const others = gaussians(8, DIMENSIONS, 2);
const quality = [1, 1, 1, 1e3, 1, 1, 1, 1];
const landmarksOf = (shop) => [...shop.prepared.state.basis.landmarks];

describe.each([{ k: 3 }, { alpha: 0.5 }])('%j', (size) => {
  const ranAfter = (change, options = {}, kernel = KERNELS.rbf) => {
    const shop = smallShop({ ...kernel, landmarks: 4, ...options });
    change(shop);
    return expectFreshLaw(shop, kernel, { ...size, method: 'vfx' }, 1500);
  };

  it('a landmark is removed and another is moved', () => {
    const change = (shop) => [shop.remove(landmarksOf(shop)[0]), shop.put(landmarksOf(shop)[1], others[0])];
    expect(ranAfter(change)).toBe('vfx, live');
  });

  it('new items lie far from all the old ones', () => {
    const change = (shop) =>
      [8, 9].map((id) =>
        shop.put(
          id,
          others[id - 8].map((x) => x + 1e3),
        ),
      );
    expect(ranAfter(change)).toBe('vfx, live');
  });

  it('every item is replaced', () => {
    const change = (shop) => others.map((vector, id) => [shop.remove(id), shop.put(id + 10, vector)]);
    expect(ranAfter(change)).toBe('vfx, live');
  });

  it('the heaviest item is removed', () => void ranAfter((shop) => shop.remove(3), { quality }));

  it.each([1e4, 1e100])('a new item has the quality %d', (quality) => {
    expect(ranAfter((shop) => shop.put(8, others[0], { quality }))).toBe('vfx');
  });

  it('an item too long for float32 energies comes and goes', () => {
    const change = (shop) => [shop.put(8, [3e38, 0, 0, 0, 0]), shop.remove(8)];
    expect(ranAfter(change, {}, KERNELS.linear)).toBe('vfx');
  });
});

describe.each(['vfx', 'vfx-rescale', 'mcmc'])('%s', (method) => {
  it('says when too few items are left, or none', () => {
    const shop = smallShop({ landmarks: 4 });
    for (let id = 0; id < 6; id++) shop.remove(id);
    expect(refusal(() => shop.sample({ k: 3, method }))).toMatchObject({ code: 'not_enough_items', largestK: 2 });
    shop.remove(6);
    shop.remove(7);
    expect(shop.slates({ k: 3, method, shortfall: 'truncate' })).toEqual([[]]);
  });

  it('says when the rank is lost', () => {
    const vectors = [...gaussians(300, 2).map((vector) => [...vector, 0]), [0, 0, 1]];
    const shop = catalogue(vectors, { kernel: 'linear', landmarks: 8 });
    expect(shop.slates({ k: 3, method })[0]).toContain(300);
    shop.remove(300);
    expect(refusal(() => shop.sample({ k: 3, method }))).toMatchObject({ code: 'k_exceeds_rank', largestK: 2 });
  });
});

describe('a large catalogue', () => {
  const vectors = gaussians(6000, 6);
  const metadata = vectors.map(([x], row) => ({ price: row % 1000, x }));
  const large = () => catalogue(vectors, { metadata, maxK: 10, landmarks: 64 });
  const rewrite = (shop, from, to, each = () => {}) => {
    gaussians(to - from, 6, from + 2).forEach((vector, at) => {
      shop.put(from + at, vector, { metadata: metadata[from + at] });
      each(at);
    });
  };
  const REQUESTS = [{ k: 8 }, { expectedSize: 6 }, { k: 5, filter: { price: { $lt: 500 } }, include: [5999] }];

  it('gives a seed the same slates whatever was cached on the way', () => {
    const shop = large();
    const requests = [...REQUESTS, { k: 4, method: 'mcmc' }].map((fields) => ({ method: 'vfx', ...fields }));
    rewrite(shop, 0, 333, (at) => at % 47 || requests.map(shop.sample));
    for (const fields of requests) {
      const warm = shop.sample({ ...fields, explain: true });
      expect(warm.plan.strategy).toMatch(/live/);
      expect(ask(shop, { dataset: 'test', ...fields }).samples).toEqual(warm.samples);
    }
  });

  it('does little work for a write, with no pilot trials for most', () => {
    const shop = large();
    rewrite(shop, 0, 600);
    const fields = { k: 8, method: 'vfx' };
    const workOf = () => {
      shop.host.work = 0;
      shop.sample(fields);
      return shop.host.work;
    };
    workOf();
    const drawing = workOf();
    const fits = new Set();
    let work = 0;
    rewrite(shop, 600, 664, () => {
      work += workOf() / 64;
      for (const key of shop.host.cache.keys()) if (key.endsWith(' fit')) fits.add(key);
    });
    expect(fits.size).toBeGreaterThan(0);
    expect(fits.size).toBeLessThan(5);
    expect(work).toBeLessThan(2 * drawing);
  });

  it('asks for compaction when changes weigh far more than their number', () => {
    const driftedAfter = (change, options) => {
      const shop = catalogue(vectors, { maxK: 10, landmarks: 64, ...options });
      change(shop);
      return hasDrifted(shop.items, shop.prepared);
    };
    expect(driftedAfter((shop) => rewrite(shop, 0, 1500))).toBe(false);
    expect(driftedAfter((shop) => [shop.put(7, vectors[7], { quality: 500 }), rewrite(shop, 100, 400)])).toBe(true);
    const far = (shop) =>
      vectors.slice(0, 600).map((vector, id) =>
        shop.put(
          id,
          vector.map((x) => x + 50),
        ),
      );
    expect(driftedAfter(far)).toBe(true);
    const quality = vectors.map((_, row) => (row === 9 ? 500 : 1));
    expect(driftedAfter((shop) => [shop.remove(9), rewrite(shop, 100, 400)], { quality })).toBe(true);
  });
});
