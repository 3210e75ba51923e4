import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { DppError, Sampler, sample } from '../../src/sampler/index.js';
import { gaussians } from '../support/catalogue.js';
import { enumerate, expectLaw, keyOf, logWeightsFor, similarityOf } from '../support/law.js';

const itemsOf = (count, seed = 1) => gaussians(count, 4, seed).map((vector, id) => ({ id, vector, metadata: { id } }));
const idsOf = ({ items }) => items.map(({ id }) => id);

test.each([
  { landmarks: 6, maxK: 3 },
  { kernel: 'cosine', maxK: 2 },
])('a changed sampler has the law of its present items (%j)', (options) => {
  const sampler = new Sampler(itemsOf(8), options);
  const { bandwidth } = sampler.kernel;
  expect(sampler.upsert(itemsOf(10, 2).slice(7))).toMatchObject({ revision: 2, added: 2, updated: 1 });
  expect(sampler.patch([{ id: 1, quality: 1.5 }])).toMatchObject({ revision: 3, updated: 1 });
  expect(sampler.delete([0, '0', 'none'])).toMatchObject({ revision: 4, removed: 1, missing: 1 });
  expect(sampler.delete({ filter: { id: { $gte: 9 } } })).toMatchObject({ revision: 5, removed: 1, missing: 0 });
  expect(sampler.delete(['none']).revision).toBe(5);

  const items = [...sampler];
  expect(items.map(({ id }) => id).join('')).toBe('23456781');
  const similarity = similarityOf(
    items.map(({ vector }) => [...vector]),
    { ...options, bandwidth },
  );
  const law = enumerate(similarity, {
    k: 3,
    logWeights: logWeightsFor({ quality: items.map((item) => item.quality ?? 1) }),
  });
  const places = (ids) => ids.map((id) => items.findIndex((item) => item.id === id));
  for (const revision of [5, 6]) {
    const answer = sampler.sample({ k: 3, count: 1500, seed: 1 });
    expect(answer.revision).toBe(revision);
    expectLaw(answer.samples.map(idsOf).map(places), law);
    const [slate] = sampler.evaluate({ k: 3, slates: [['1', '7', '8']] }).slates;
    expect(slate.logProbability).toBeCloseTo(Math.log(law.get(keyOf(places(['1', '7', '8'])))), 6);
    sampler.compact();
  }
  expect([sampler.size, sampler.kernel.bandwidth]).toEqual([8, bandwidth]);
});

test('a patch merges metadata and leaves the rest', () => {
  const sampler = new Sampler([{ id: 'a', vector: [1], quality: 2, metadata: { size: { w: 1, h: 2 }, tag: 'x' } }]);
  sampler.patch([{ id: 'a', metadata: { size: { h: null, d: 3 }, tag: null, list: [null] } }]);
  const metadata = { size: { w: 1, d: 3 }, list: [null] };
  expect(sampler.get('a')).toEqual({ id: 'a', vector: Float32Array.of(1), quality: 2, metadata });
  sampler.patch([{ id: 'a', metadata: null }]);
  expect([sampler.get('a').metadata, sampler.get('b')]).toEqual([undefined, undefined]);
});

const good = { id: 'new', vector: [1, 2, 3, 4] };

test.each([
  [(sampler) => sampler.upsert([good, { id: 'x', vector: [1] }]), 'Item 1 (id "x") has 1 dimensions'],
  [(sampler) => sampler.upsert([good, { vector: good.vector }]), 'Item 1 has no id'],
  [(sampler) => sampler.upsert([good, good]), 'repeats the id of item 0'],
  [(sampler) => sampler.upsert([good, { id: 'x', vector: [0, 0, 0, 0] }]), 'is a zero vector'],
  [(sampler) => sampler.upsert([good, { ...good, id: 'x' }]), 'There would be 5 items'],
  [(sampler) => sampler.upsert(good), 'items'],
  [(sampler) => sampler.patch([{ id: 0, quality: 2 }, { id: 'x' }]), 'Item 1 (id "x") does not exist'],
  [(sampler) => sampler.patch([{ id: 0, vector: [1] }]), 'vector'],
  [(sampler) => sampler.delete([0, null]), 'position 1'],
  [(sampler) => sampler.delete({ filter: {} }), 'at least one condition'],
  [(sampler) => sampler.configure({ bandwidth: 1 }), 'bandwidth belongs to the rbf kernel'],
  [() => new Sampler([[1]], { kernel: 'precomputed' }).delete([0]), 'precomputed'],
])('a bad change is named, and changes nothing (%#)', (change, words) => {
  const sampler = new Sampler(itemsOf(3), { kernel: 'cosine', limits: { items: 4 } });
  const before = [...sampler];
  expect(() => change(sampler)).toThrow(DppError);
  expect(() => change(sampler)).toThrow(words);
  expect([sampler.revision, [...sampler]]).toEqual([1, before]);
});

test('new kernel options give what a new sampler of the same items gives', () => {
  const sampler = new Sampler(itemsOf(20), { bandwidth: 3, ridge: 0.1 });
  sampler.delete([4]);
  sampler.configure({ kernel: 'cosine' });
  const fresh = new Sampler([...sampler], { kernel: 'cosine', ridge: 0.1 });
  expect(sampler.sample({ k: 6, seed: 1 })).toEqual({ ...fresh.sample({ k: 6, seed: 1 }), revision: 3 });
});

test('it compacts when the tail grows long, and when a far heavier item arrives', () => {
  const sampler = new Sampler(itemsOf(1500), { landmarks: 32, maxK: 5 });
  const strategy = () => sampler.sample({ k: 5, method: 'vfx', explain: true }).plan.strategy;
  expect([sampler.upsert(itemsOf(100, 2)).revision, strategy()]).toEqual([2, 'vfx, live']);
  expect([sampler.upsert(itemsOf(900, 3)).revision, strategy()]).toEqual([4, 'vfx']);
  sampler.patch([{ id: 7, quality: 300 }]);
  expect([idsOf(sampler.sample({ k: 5, seed: 1 }).samples[0]).includes('7'), sampler.revision]).toEqual([true, 6]);
});

test('it can be emptied and filled again, while an iteration goes on', () => {
  const sampler = new Sampler(itemsOf(200));
  let seen = 0;
  for (const { id } of sampler) seen += sampler.delete([id]).removed;
  expect([seen, sampler.size]).toEqual([200, 0]);
  expect(() => sampler.sample({ k: 1 })).toThrow(expect.objectContaining({ code: 'not_enough_items' }));
  sampler.upsert([good]);
  expect(idsOf(sampler.sample({ k: 1 }).samples[0])).toEqual(['new']);
});

test('a batch has each answer or error in order, and vectors may be typed arrays', () => {
  const sampler = new Sampler(itemsOf(30));
  const requestWith = (vector) => ({
    k: 2,
    seed: 1,
    query: vector,
    unlike: [{ vector }],
    candidates: [1, 2, { id: 'own', vector }],
  });
  const [typed, refused] = sampler.sampleBatch([requestWith(Float32Array.of(1, 0, 2, 0)), { k: 31 }]);
  expect(typed).toEqual(sampler.sample(requestWith([1, 0, 2, 0])));
  expect(refused.code).toBe('not_enough_items');
});

test('the rows of a Matrix are items', () => {
  const rows = gaussians(12, 4);
  const request = { k: 3, seed: 1 };
  expect(new Sampler(new Matrix(rows)).sample(request)).toEqual(new Sampler(rows).sample(request));
  expect(sample({ ...request, items: new Matrix(rows) })).toEqual(sample({ ...request, items: rows }));
});
