// After any sequence of changes, a draw has the law of a fresh upload of the same items.
import { describe, expect, it, vi } from 'vitest';
import { churn, expectFreshLaw, KERNELS, smallShop } from './support.js';

// With so few items the planner would often prefer to build a state. Here it does so only as a last resort.
vi.mock('../../src/dpp/planner/strategies.js', async (original) => {
  const { STRATEGIES } = await original();
  const last = ({ offer, ...strategy }) => ({ ...strategy, offer: (problem) => ({ ...offer(problem), setUp: 5 }) });
  return { STRATEGIES: STRATEGIES.map((strategy) => (strategy.name.endsWith(', live') ? strategy : last(strategy))) };
});

const SIZES = [
  { method: 'vfx', k: 3 },
  { method: 'vfx', alpha: 0.4 },
  { method: 'vfx', expectedSize: 2.2 },
  { method: 'vfx-rescale', k: 2 },
  { method: 'mcmc', k: 2, steps: 25 },
];
const OPTIONS = [{}, { include: [1] }, { exclude: [0] }, { filter: { kept: true } }];
const kernels = Object.entries(KERNELS);

// Every size meets every option, and every kernel.
const cases = SIZES.flatMap((size, s) =>
  OPTIONS.map((option, o) => [...kernels[(s + o) % kernels.length], { ...size, ...option }, 4 * s + o]),
)
  // Leaving out one item of eight changes the α of a mean size, which must then be found without it.
  .filter(([, , fields]) => !(fields.expectedSize && fields.exclude));

describe('from the prepared Nyström state', () => {
  it.each(cases)('%s %j %j', (_name, kernel, fields, seed) => {
    const shop = churn(
      smallShop({ ...kernel, landmarks: 6 }),
      seed,
      fields.k && fields.method !== 'mcmc' ? 22 : 5,
      fields,
    );
    expect(expectFreshLaw(shop, kernel, fields)).toBe(`${fields.method}, live`);
  });

  it('with all the options at once, on a long tail', () => {
    const fields = { method: 'vfx', k: 3, include: [0], exclude: [1], filter: { kept: true } };
    const shop = churn(smallShop({ ...KERNELS.rbf, landmarks: 6 }), 1, 90, fields);
    expect(expectFreshLaw(shop, KERNELS.rbf, fields)).toBe('vfx, live');
  });
});
