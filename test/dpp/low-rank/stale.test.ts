import { expect, it } from 'vitest';
import { Similarity } from '../../../src/dpp/kernel/similarity.js';
import { lowRankIsStale } from '../../../src/dpp/samplers/spectral/stale.js';
import { unlimitedBudget } from '../../../src/dpp/work/budget.js';
import { scratch } from '../../../src/linalg/workspace.js';
import { catalogue, gaussians } from '../../support/catalogue.js';

const vectors = gaussians(2000, 12).map((vector) => vector.with(0, 0));
const heavy = vectors.map((_, id) => (id === 0 ? 1000 : 1));

it.each([
  [
    'a tenth of the items replaced',
    false,
    (shop) => vectors.slice(0, 200).map((vector, id) => shop.put(id + 500, vector)),
  ],
  ['most items removed', true, (shop) => vectors.slice(0, 1500).map((_, id) => shop.remove(id))],
  ['a far heavier item', true, (shop) => shop.put(1, vectors[1], { quality: 1000 })],
  ['the heaviest item removed', true, (shop) => shop.remove(0), heavy],
  ['an item outside the span', true, (shop) => shop.put(1, vectors[1].with(0, 1))],
])('with %s, that a state is stale is %s', (_name, stale, change, quality) => {
  const shop = catalogue(vectors, { kernel: 'cosine', quality });
  const { similarity, state } = shop.prepared;
  const ask = () =>
    scratch(() => lowRankIsStale(new Similarity(shop.items, similarity), state, 'all', 6, unlimitedBudget()));
  expect(ask()).toBe(false);
  change(shop);
  expect(ask()).toBe(stale);
});
