// Range filters that were never seen, on a low-rank dataset that is large enough for a pass over it to matter.
import { describe, expect, it } from 'vitest';
import { catalogue, gaussians, rowsOf } from '../../support/catalogue.js';
import { enumerate, expectLaw, similarityOf } from '../../support/law.js';
import { using } from './support.js';

const options = { kernel: 'cosine' };
const prototypes = gaussians(8, 6, 5).map((vector) => vector.map((x) => 1 + x / 8));
const kinds = Array.from({ length: 30_000 }, (_, id) => Math.floor(Math.sqrt((id * 7) % (id < 9000 ? 30 : 64))));
const shop = catalogue(
  kinds.map((kind) => prototypes[kind]),
  { ...options, metadata: kinds.map((_, price) => ({ price })) },
);
for (let id = 0; id < 900; id++) {
  kinds[id] = 7;
  shop.put(id, prototypes[7], { metadata: { price: id } });
}

describe('items that are much alike', () => {
  const ON_LANDMARKS = 'vfx, on landmarks';

  it.each([{ k: 3 }, { alpha: 0.01 }])('have the law of %o', (size) => {
    const filter = { price: { $lt: 15_000 } };
    const response = using(ON_LANDMARKS, () => shop.sample({ ...size, filter, count: 1500 }));
    expect(Math.max(...rowsOf(response).flat())).toBeLessThan(15_000);
    const counts = prototypes.map((_, kind) => kinds.slice(0, 15_000).filter((other) => other === kind).length);
    expectLaw(
      rowsOf(response).map((slate) => slate.map((id) => kinds[id])),
      enumerate(similarityOf(prototypes, options), { ...size, logWeights: counts.map(Math.log) }),
    );
  });

  it('share one state among all filters', () => {
    const planFor = (price) => shop.sample({ k: 4, filter: { price: { $gt: price } }, explain: true }).plan;
    planFor(14_000);
    shop.host.work = 0;
    expect(planFor(14_001).strategy).toBe(ON_LANDMARKS);
    const shared = shop.host.work;
    shop.sample({ k: 4, filter: { price: { $gt: 14_002 } }, method: 'spectral' });
    expect(shared).toBeLessThan(shop.host.work / 5);
  });
});
