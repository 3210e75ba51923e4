import { expect } from 'vitest';
import { seededRandom } from '../../src/dpp/numbers/random.js';
import { catalogue, gaussians } from '../support/catalogue.js';
import { enumerate, expectLaw, inclusionOf, keyOf, logWeightsFor, similarityOf } from '../support/law.js';

export const KERNELS = {
  rbf: { bandwidth: 2 },
  cosine: { kernel: 'cosine' },
  linear: { kernel: 'linear' },
  ridge: { kernel: 'cosine', ridge: 0.2 },
};
export const DIMENSIONS = 5;

/** Eight items, of which `kept` marks all but ids 2 and 9 for filters. */
export function smallShop(options) {
  const metadata = Array.from({ length: 8 }, (_, id) => metadataOf(id));
  return catalogue(gaussians(8, DIMENSIONS), { metadata, ...options });
}

const metadataOf = (id) => ({ kept: id !== 2 && id !== 9 });

/** Adds, moves, reweighs and removes items among the ids below 10, drawing in between so that memos are reused. */
export function churn(shop, seed, steps, fields) {
  const random = seededRandom(seed, 0);
  gaussians(steps, DIMENSIONS, seed + 100).forEach((vector, step) => {
    // Ids 0 and 1 stay, for requests to include.
    const id = Math.floor(random() * 10);
    if (id > 1 && random() < 0.3 && shop.present().ids.length > 7) shop.remove(id);
    else shop.put(id, vector, { quality: 0.6 + random(), metadata: metadataOf(id) });
    if (step % 7 === 0) shop.sample(fields);
  });
  return shop;
}

/** The law of a fresh upload of the present items, over their places in `ids`. */
export function freshLaw(shop, kernel, { k, alpha, include = [], exclude = [], filter, candidates }) {
  const { ids, vectors, quality, metadata } = shop.present();
  const allowed = (id, at) =>
    !exclude.includes(id) && (!filter || metadata[at].kept) && (candidates?.includes(id) ?? true);
  const among = ids.flatMap((id, at) => (allowed(id, at) ? [at] : []));
  const conditions = { k, alpha, among, include: include.map((id) => ids.indexOf(id)) };
  const law = enumerate(similarityOf(vectors, kernel), { ...conditions, logWeights: logWeightsFor({ quality }) });
  return { law, placesOf: ({ items }) => items.map(({ id }) => ids.indexOf(Number(id))) };
}

/** Checks slates against the fresh law, and returns the strategy that drew them. */
export function expectFreshLaw(shop, kernel, fields, count = 2000) {
  const { samples, alpha, plan } = shop.sample({ ...fields, count, explain: true });
  const { law, placesOf } = freshLaw(shop, kernel, { ...fields, alpha });
  expectLaw(samples.map(placesOf), law);
  for (const slate of fields.withProbabilities ? samples.slice(0, 10) : []) {
    const places = placesOf(slate);
    expect(slate.logProbability).toBeCloseTo(Math.log(law.get(keyOf(places))), 5);
    slate.items.forEach((item, at) => {
      expect(item.inclusionProbability).toBeCloseTo(inclusionOf(law, places[at]), 5);
    });
  }
  return plan.strategy;
}
