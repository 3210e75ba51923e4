import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { runDraw } from '../../src/datasets/draws/in-worker.js';
import { InlineHost } from '../../src/datasets/draws/inline.js';
import { Lanes } from '../../src/datasets/draws/lanes.js';
import { OffloadedDraw } from '../../src/datasets/draws/offloaded.js';
import { Cache } from '../../src/datasets/serving/cache.js';
import { LoadedDataset } from '../../src/datasets/serving/loaded.js';
import { DppError } from '../../src/errors.js';

// A request is here a script of steps, each some work or a plan to remember. A plan may use later ones, and may fail.
vi.mock('../../src/store/items/table.js', () => ({ openItems: () => ({}) }));
vi.mock('../../src/request/answer.js', () => ({
  answer: (_dataset, request, _limits, host) => ({ samples: play(request.plans, request.steps, host) }),
}));

function play(plans, steps, host, first = 0) {
  return steps.map(({ seconds, plan, forgiving }) => {
    host.beforeWork(seconds);
    if (plan < first) return 'work';
    try {
      return host.remember(`plan ${plan}`, () => {
        const parts = play(plans, plans[plan].steps, host, plan + 1);
        if (plans[plan].fails) throw new DppError('too_expensive', `plan ${plan}`);
        return [plan, parts];
      });
    } catch (error) {
      if (forgiving && error instanceof DppError) return error.message;
      throw error;
    }
  });
}

const step = fc.record({
  seconds: fc.constantFrom(0, 0.001, 0.02, 1),
  plan: fc.integer({ min: -1, max: 3 }),
  forgiving: fc.boolean(),
});
const steps = fc.array(step, { maxLength: 4 });
const scenario = fc.record({
  plans: fc.array(fc.record({ steps, fails: fc.boolean() }), { minLength: 4, maxLength: 4 }),
  requests: fc.array(steps, { minLength: 1, maxLength: 3 }),
  capacity: fc.constantFrom(1, 2000, 1e6),
  resident: fc.boolean(),
});

test('however plans nest, fail or are evicted, concurrent requests end as they would alone on one thread', async () => {
  const property = fc.asyncProperty(scenario, async ({ plans, requests, capacity, resident }) => {
    const cache = new Cache(capacity);
    const held = { ref: { shared: {} }, resident, hold() {}, release() {} };
    const dataset = new LoadedDataset('shop', { id: 'id', version: 1 }, held, {});
    cache.addDataset(dataset);
    let tasks = 0;
    const run = async (_name, task) => {
      if (++tasks > 500) throw new Error('The requests go round in circles.');
      return runDraw(structuredClone(task), () => {});
    };
    const pool = { size: 1, run };
    const context = { cache, inline: new InlineHost(cache, {}), lanes: new Lanes(pool, pool), limits: {} };
    const plain = { remember: (_key, build) => build(), beforeWork() {} };
    const actual = requests.map((steps) => new OffloadedDraw(context, dataset, { plans, steps }).run());
    const expected = requests.map(async (steps) => ({ samples: play(plans, steps, plain) }));
    const [got, wanted] = await Promise.all([Promise.allSettled(actual), Promise.allSettled(expected)]);
    expect(got).toEqual(wanted);
    expect(dataset.builds.size).toBe(0);
  });
  await fc.assert(property, { seed: 3, numRuns: 500 });
});
