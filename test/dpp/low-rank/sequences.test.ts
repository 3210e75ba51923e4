// Random catalogues, changes and requests. Each shortcut either declines or has the law of a fresh upload.
import { expect, it } from 'vitest';
import { seededRandom } from '../../../src/dpp/numbers/random.js';
import { gaussians } from '../../support/catalogue.js';
import { expectExact, lowRankCatalogue } from './support.js';

const RUNS = Number(process.env.RUNS ?? 40);
const SEED = Number(process.env.SEED ?? 1);

function caseOf(seed) {
  const random = seededRandom(SEED, seed);
  const pick = (...options) => options[Math.floor(random() * options.length)];
  const kernel = pick('linear', 'cosine');
  const flat = random() < 0.3;
  const pool = gaussians(20, pick(3, 5, 12), seed).map((vector, i) => (flat && i < 14 ? vector.with(0, 0) : vector));
  if (kernel === 'linear' && random() < 0.3) pool[pick(3, 9)].fill(0);
  if (random() < 0.3) pool[pick(4, 8)] = pool[5];
  const spread = pick(0, 0, 1, 3, 12);
  const qualityOf = () => Math.exp(spread * (random() - 0.5));
  const quality = spread > 0 && random() < 0.8 ? pool.slice(0, 7).map(qualityOf) : undefined;
  const shop = lowRankCatalogue(pool.slice(0, 7), { kernel, quality, ridge: pick(0, 0, 1e-3, 0.5) });
  for (let step = pick(0, 1, 3, 6); step > 0; step--) {
    const id = Math.floor(random() * 9);
    if (random() < 0.3) shop.remove(id);
    else shop.put(id, pool[7 + Math.floor(random() * 9)], { quality: qualityOf() });
  }
  const { ids } = shop.present();
  const strategy = pick('spectral, updated', 'spectral, updated', 'hadamard');
  const size = strategy === 'hadamard' ? { k: pick(2, 3) } : pick({ k: 2 }, { k: 3 }, { k: 5 }, { alpha: 0.2 });
  const withProbabilities = strategy !== 'hadamard' && random() < 0.6;
  const [include, exclude] = [ids.slice(0, pick(0, 0, 1, 2)), ids.slice(ids.length - pick(0, 0, 1, 2))];
  const fields = { ...size, withProbabilities, include, exclude: exclude.filter((id) => !include.includes(id)) };
  return { shop, strategy, fields: { ...fields, count: 600 } };
}

it('has the law after any changes, or declines', { timeout: 600_000 }, () => {
  let served = 0;
  for (let seed = 0; seed < RUNS; seed++) {
    const { shop, strategy, fields } = caseOf(seed);
    try {
      expectExact(shop, fields, strategy);
      served++;
    } catch (error) {
      const declined = ['too_expensive', 'not_enough_items', 'invalid_request'].includes(error.code);
      if (!declined || /Far fewer/.test(error.message))
        throw new Error(`Case ${seed}: ${error.message}`, { cause: error });
    }
  }
  expect(served).toBeGreaterThan(RUNS / 3);
});
