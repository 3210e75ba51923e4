import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cache } from '../../src/datasets/serving/cache.js';
import { LoadedDataset } from '../../src/datasets/serving/loaded.js';
import { sizeOf } from '../../src/dpp/work/memory.js';

function dataset(name, bytes) {
  const held = { holders: 0, hold: () => held.holders++, release: () => held.holders-- };
  return Object.assign(Object.create(LoadedDataset.prototype), { name, uploadId: name, bytes, held, memos: new Map() });
}

test('under any churn the bound holds, and exactly the cached datasets are held', () => {
  const step = fc.record({
    act: fc.constantFrom('load', 'memo', 'memo', 'touch', 'remove', 'grow'),
    name: fc.constantFrom('a', 'b', 'c'),
    bytes: fc.integer({ min: 1, max: 8000 }),
  });
  const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const cache = new Cache(10_000);
    const made = [];
    for (const { act, name, bytes } of steps) {
      const latest = made.findLast((each) => each.name === name);
      if (act === 'load') cache.addDataset(made[made.push(dataset(name, bytes)) - 1]);
      else if (act === 'remove') cache.remove(name);
      else if (act === 'touch') cache.dataset(name);
      else if (latest && act === 'grow') cache.changed(Object.assign(latest, { bytes }));
      else if (latest) {
        const { holders } = latest.held;
        cache.addMemo(latest, `memo ${bytes % 5}`, new Uint8Array(bytes));
        expect(latest.held.holders).toBe(holders);
      }
      const held = made.filter((each) => each.held.holders !== 0);
      const entries = [...held, ...made.flatMap((each) => [...each.memos.values()])];
      expect(cache.bytes).toBe(entries.reduce((sum, entry) => sum + entry.bytes, 0));
      expect(cache.bytes).toBeLessThanOrEqual(10_000);
    }
    cache.clear();
    expect(cache.bytes).toBe(0);
    expect(made.filter((each) => each.held.holders !== 0)).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('the dataset used least lately leaves first', () => {
  const cache = new Cache(1000);
  cache.addDataset(dataset('a', 400));
  cache.addDataset(dataset('b', 400));
  cache.dataset('a');
  cache.addDataset(dataset('c', 400));
  expect(['a', 'b', 'c'].filter((name) => cache.dataset(name))).toEqual(['a', 'c']);
});

test('memos that are needed once never push out one in use, and a change drops those of its revision', () => {
  const cache = new Cache(20_000);
  const shop = dataset('shop', 1000);
  cache.addDataset(shop);
  for (const key of ['tuning', '@1,0 table']) {
    cache.addMemo(shop, key, new Uint8Array(6000));
    cache.memo(shop, key);
  }
  for (let i = 0; i < 20; i++) cache.addMemo(shop, `filter ${i}`, new Uint8Array(i % 2 ? 4000 : 9000));
  expect([...shop.memos.keys()]).toEqual(['tuning', '@1,0 table', 'filter 19']);
  cache.addMemo(shop, 'filter 18', new Uint8Array(9000));
  expect([...shop.memos.keys()]).toEqual(['@1,0 table', 'filter 18']);
  cache.changed(shop);
  expect([...shop.memos.keys()]).toEqual(['filter 18']);
});

test('a view is charged for its whole buffer, once', () => {
  const buffer = new SharedArrayBuffer(100_000);
  const bytes = sizeOf({ one: new Uint8Array(buffer, 0, 1), two: [new Float64Array(buffer)] });
  expect(bytes).toBeGreaterThan(100_000);
  expect(bytes).toBeLessThan(101_000);
});
