// Each step that makes a low-rank shortcut exact is broken in turn, and the law tests must notice.
import { afterEach, describe, expect, it, vi } from 'vitest';
import * as projection from '../../../src/dpp/numbers/projection.js';
import * as block from '../../../src/dpp/samplers/spectral/block.js';
import * as ridge from '../../../src/dpp/samplers/spectral/ridge.js';
import * as union from '../../../src/dpp/samplers/spectral/union.js';
import * as linalg from '../../../src/linalg/cholesky.js';
import { gaussians } from '../../support/catalogue.js';
import { SIGNIFICANCE } from '../../support/law.js';
import { drawn, lowRankCatalogue, using } from './support.js';

const vectors = gaussians(8, 4, 3);
const quality = [0.7, 1, 1.8, 0.8, 1.2, 1.5, 0.5, 1];

/** Passes what a function of a module returns through `change`. */
function tamper(module, name, change) {
  const sound = module[name];
  vi.spyOn(module, name).mockImplementation((...given) => change(sound(...given), ...given));
}

/** `added` is the quality of an item that replaces another, if there is one. */
function shopOf(options, added) {
  const shop = lowRankCatalogue(vectors, { kernel: 'linear', quality, ...options });
  if (added) {
    shop.remove(2);
    shop.put(10, [2, -2, 1.5, 2], { quality: added });
  }
  return shop;
}

afterEach(() => vi.restoreAllMocks());

describe.each([
  {
    fault: 'accepts all directions',
    added: 3,
    breaks: () => tamper(block, 'blockOf', (sound) => sound && { ...sound, logDeterminant: 0 }),
  },
  {
    fault: 'proposes by the old tables alone',
    added: 3,
    breaks: () =>
      tamper(block, 'thinningOf', (sound) => ({
        ...sound,
        apply: (positions, entries) => sound.apply(positions, entries, () => 0),
      })),
  },
  {
    fault: 'picks any direction for an included item',
    fields: { k: 2, include: [2] },
    breaks: () => tamper(projection, 'tabulate', (sound) => ({ ...sound, totals: sound.totals.map((_, j) => j + 1) })),
  },
  {
    fault: 'draws a repeated lone item again',
    options: { ridge: 2 },
    fields: { k: 4 },
    breaks: () =>
      tamper(ridge, 'ridgeOf', (sound) => ({
        ...sound,
        fill(slate, count, random) {
          const size = slate.length + count;
          while (!sound.fill(slate, size - slate.length, random));
          return true;
        },
      })),
  },
  {
    fault: 'gives lone items half their rate',
    options: { ridge: 2 },
    fields: { alpha: 0.2 },
    strategy: 'spectral, reweighted',
    breaks: () => tamper(union, 'unionAt', (sound) => ({ ...sound, rates: sound.rates.map((rate) => rate / 2) })),
  },
  {
    fault: 'accepts by the root of the determinant',
    strategy: 'hadamard',
    breaks: () =>
      tamper(linalg, 'cholesky', (failed, { data, rows }) => {
        data[rows * rows - 1] = Math.sqrt(data[rows * rows - 1]);
        return failed;
      }),
  },
])('a sampler that $fault', ({ options, added, fields = { k: 2 }, strategy = 'spectral, updated', breaks }) => {
  const p = () => using(strategy, () => drawn(shopOf(options, added), { count: 4000, ...fields }).p);

  it('fails where the sound one passes', () => {
    expect(p()).toBeGreaterThan(SIGNIFICANCE);
    breaks();
    expect(p()).toBeLessThan(SIGNIFICANCE);
  });
});
