import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { DppError, Sampler, sample } from '../../src/sampler/index.js';
import { Memos } from '../../src/sampler/memos.js';
import { circle, startApp, type TestApp } from '../support/app.js';

const items = circle(60).map((item, i) => ({ ...item, quality: 1 + (i % 3) }));
const options = { bandwidth: 0.3, landmarks: 40 };
const sampler = new Sampler(items, options);
const forgetful = new Sampler(items, { ...options, cacheMb: 1e-6 });

let server: TestApp;
beforeAll(async () => {
  server = await startApp();
  await server.put('ring', items, options);
});
afterAll(() => server.close());

test.each([
  { k: 5, count: 3, withMetadata: true },
  { k: 3, method: 'vfx' },
  { expectedSize: 4 },
  { k: 4, method: 'greedy' },
  { k: 3, include: ['p1'], exclude: ['p2'], filter: { index: { $lt: 30 } }, withProbabilities: true },
  { k: 2, diversity: 0.3, candidates: [0, 10, 20, 30].map((i) => ({ id: `p${i}`, score: i })) },
])("%j gives the server's slates, whatever is cached", async (fields) => {
  const request = { ...fields, seed: 0 };
  const {
    dataset: _name,
    version: _version,
    ...expected
  } = (await server.sample({ ...request, dataset: 'ring' })).body;
  expect(expected.samples).toBeDefined();
  for (const each of [sampler, sampler, forgetful]) expect(each.sample(request)).toEqual(expected);
});

test.each([
  { k: 2, divrsity: 1 },
  { k: 2 ** 40 },
  { k: '2' },
  { k: 2, alpha: 1 },
  { k: 61 },
  { k: 2, candidates: [{ id: 'p1', score: 'high' }] },
  { k: 2, filter: { index: { $near: 1 } } },
])('%j is refused as the server refuses it', async (request) => {
  const { code, detail } = (await server.sample({ ...request, dataset: 'ring' })).body;
  expect(() => sampler.sample(request)).toThrow(expect.objectContaining({ code, message: detail }));
});

test("sample() gives the server's slates for inline items, and takes typed arrays", async () => {
  const scored = circle(12).map((item, i) => ({ ...item, score: i }));
  const typed = scored.map((item) => ({ ...item, vector: Float64Array.from(item.vector) }));
  const { body } = await server.sample({ items: scored, k: 3, seed: 1 });
  expect(sample({ items: typed, k: 3, seed: 1 })).toEqual(body);
  expect(new Sampler(typed.map(({ vector }) => vector)).size).toBe(12);
});

const endless = {};
endless.$and = [endless];

test.each([
  [() => new Sampler([]), 'empty'],
  [() => new Sampler(undefined), 'items is missing'],
  [() => new Sampler([[1], [Number.NaN]]), /Item 1 has NaN/],
  [() => new Sampler([[1], undefined]), /Item 1 has no vector/],
  [() => new Sampler([{ vector: [1], qualty: 2 }]), 'Did you mean "quality"?'],
  [() => new Sampler([[1]], { bandwith: 1 }), 'Did you mean "bandwidth"?'],
  [() => new Sampler([[1]], { kernel: 'cosine', bandwidth: 1 }), 'bandwidth belongs to the rbf kernel'],
  [() => new Sampler([[1]], { limits: { k: 0 } }), 'limits.k must be above 0'],
  [() => new Sampler([[1]], { limits: { count: 2 } }).sample({ k: 1, count: 3 }), 'count must be at most 2'],
  [() => sampler.sample(10), 'Give the fields as an object.'],
  [() => sampler.sample({ k: 1, kernel: 'linear' }), 'Unknown field "kernel"'],
  [() => sampler.sample({ k: 1, filter: endless }), /nested/],
  [() => sample({ k: 1 }), 'items is missing'],
  [() => new Sampler(items).delete({ filter: { indx: { $ne: 1 } } }), /Did you mean "index".*nothing was removed/],
  [() => new Sampler(items).delete({ filter: { brand: undefined } }), /"brand".*not undefined/],
])('a bad argument is named (%#)', (call, words) => {
  expect(call).toThrow(DppError);
  expect(call).toThrow(words);
});

test('a draw without a seed reports one that repeats it', () => {
  const first = sampler.sample({ k: 5 });
  expect(sampler.sample({ k: 5, seed: first.seed })).toEqual(first);
  expect(sampler.sample({ k: 5 }).seed).not.toBe(first.seed);
});

test("changing an item or a slate afterwards does not change the sampler's copy", () => {
  const item = { vector: [1], metadata: { tag: 'a' } };
  const one = new Sampler([item]);
  const metadata = () => one.sample({ k: 1, withMetadata: true }).samples[0].items[0].metadata;
  item.metadata.tag = 'b';
  metadata().tag = 'c';
  expect(metadata()).toEqual({ tag: 'a' });
});

test('memos are kept up to the bound, and the least recently used leaves first', () => {
  const memos = new Memos(25_000);
  const build = vi.fn(() => new Uint8Array(10_000));
  const built = [...'abacab'].map((key) => memos.remember(key, build) && build.mock.calls.length);
  expect(built).toEqual([1, 2, 2, 3, 3, 4]);
});

test('importing it loads neither the HTTP framework nor a database or thread pool', () => {
  const hook = `export function resolve(name, context, next) {
    if (/fastify|^(pg|pino|piscina)$|aws-sdk/.test(name)) throw new Error(name);
    return next(name, context);
  }`;
  const script = `
    (await import('node:module')).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
    console.log(Object.keys(await import('dpp-server/sampler')).join());`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  expect(printed).toBe('DppError,Sampler,sample\n');
});

test.each([4, 3000])('undefined in a filter matches a missing field, whatever is cached, on %i items', (length) => {
  const metadataOf = (i) => (i % 2 ? { a: 1, b: 2 } : { a: 1 });
  const shop = new Sampler(
    Array.from({ length }, (_, i) => ({ vector: [Math.sin(i), Math.cos(i)], metadata: metadataOf(i) })),
    { kernel: 'cosine' },
  );
  const parities = (filter) => {
    const { samples } = shop.sample({ k: 1, count: 50, seed: 1, filter });
    return new Set(samples.map(({ items: [{ id }] }) => Number(id) % 2));
  };
  expect(parities({ a: 1 })).toEqual(new Set([0, 1]));
  expect(parities({ a: 1, b: undefined })).toEqual(new Set([0]));
});

test('evaluate warns that it takes a reordered sequential slate as the order of choice', () => {
  const request = { k: 2, method: 'sequential', slates: [[items[0].id, items[1].id]] };
  expect(sampler.evaluate(request).warnings).toBeUndefined();
  expect(sampler.evaluate({ ...request, order: 'spread' }).warnings).toEqual([expect.stringMatching(/by step/)]);
  expect(() => sampler.sample({ k: 2, maxPer: { index: 1 } })).toThrow('inside "rules"');
});
