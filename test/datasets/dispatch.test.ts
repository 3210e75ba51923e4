import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { decode } from '../../src/datasets/draws/encoded.js';
import { runDraw } from '../../src/datasets/draws/in-worker.js';
import { InlineHost } from '../../src/datasets/draws/inline.js';
import { Lanes } from '../../src/datasets/draws/lanes.js';
import { OffloadedDraw } from '../../src/datasets/draws/offloaded.js';
import { RecentMemos } from '../../src/datasets/draws/recent.js';
import { Cache } from '../../src/datasets/serving/cache.js';
import { LoadedDataset } from '../../src/datasets/serving/loaded.js';
import { DppError } from '../../src/errors.js';

// A request is here a script of steps, each some work or a memo to remember. A memo may use later ones, and may fail.
vi.mock('../../src/store/items/table.js', () => ({ openItems: () => ({}) }));
vi.mock('../../src/request/answer.js', () => ({
  answer: (_dataset, request, _limits, host) => ({ samples: play(request.memos, request.steps, host) }),
}));

function play(memos, steps, host, first = 0) {
  return steps.map(({ seconds, memo, forgiving }) => {
    host.beforeWork(seconds);
    if (memo < first) return 'work';
    try {
      return host.remember(`memo ${memo}`, () => {
        const parts = play(memos, memos[memo].steps, host, memo + 1);
        if (memos[memo].fails) throw new DppError('too_expensive', `memo ${memo}`);
        return [memo, parts];
      });
    } catch (error) {
      if (forgiving && error instanceof DppError) return error.message;
      throw error;
    }
  });
}

const step = fc.record({
  seconds: fc.constantFrom(0, 0.001, 0.02, 1),
  memo: fc.integer({ min: -1, max: 3 }),
  forgiving: fc.boolean(),
});
const steps = fc.array(step, { maxLength: 4 });
const scenario = fc.record({
  memos: fc.array(fc.record({ steps, fails: fc.boolean() }), { minLength: 4, maxLength: 4 }),
  requests: fc.array(steps, { minLength: 1, maxLength: 3 }),
  capacity: fc.constantFrom(1, 2000, 1e6),
  resident: fc.boolean(),
});

test('however memos nest, fail or are evicted, concurrent requests end as they would alone on one thread', async () => {
  const property = fc.asyncProperty(scenario, async ({ memos, requests, capacity, resident }) => {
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
    const context = {
      cache,
      inline: new InlineHost(cache, {}),
      lanes: new Lanes({ quick: pool, costly: pool }, 1),
      recent: new RecentMemos(cache),
      limits: {},
    };
    const plain = { remember: (_key, build) => build(), beforeWork() {} };
    const actual = requests.map((steps) =>
      new OffloadedDraw(context, dataset, dataset.now(), { route: 'sample', count: 1, body: { memos, steps } })
        .run()
        .then(decode),
    );
    const expected = requests.map(async (steps) => ({ samples: play(memos, steps, plain) }));
    const [got, wanted] = await Promise.all([Promise.allSettled(actual), Promise.allSettled(expected)]);
    expect(got).toEqual(wanted);
    expect(dataset.builds.size).toBe(0);
  });
  await fc.assert(property, { seed: 3, numRuns: 500 });
});
