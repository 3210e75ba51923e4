import fc from 'fast-check';
import * as mlMatrix from 'ml-matrix';
import { expect, test } from 'vitest';
import { datasetPath } from '../../src/http/schemas/datasets.js';
import { facetsOf } from '../../src/web/data/facets.js';
import { freeName } from '../../src/web/data/free-name.js';
import { metricOf } from '../../src/web/data/metric.js';
import { mmr } from '../../src/web/data/mmr.js';
import { principalPlane } from '../../src/web/data/pca.js';
import { seeded } from '../../src/web/data/random.js';
import { closestPair } from '../../src/web/data/spread.js';
import { pagesToLoad } from '../../src/web/data/subsample.js';

Object.assign(globalThis, { mlMatrix });

const SEEDED = { seed: 1 };
const EUCLIDEAN = metricOf({ type: 'rbf', normalize: false });
const at = (x, metadata = {}) => ({ id: `${x}`, label: '', vector: [x], item: { id: `${x}`, metadata } });

test('the plane follows the two directions of most variance, and says how much it keeps', () => {
  const axes = [
    [1.8, 2.4, 0],
    [0, 0, 2],
    [0.8, -0.6, 0],
  ];
  const vectors = axes.flatMap((axis) => [1, -1].map((sign) => axis.map((x) => 100 + sign * x)));
  const { project, kept } = principalPlane(vectors);
  expect(project(vectors[0]).map(Math.abs)).toEqual([expect.closeTo(3), expect.closeTo(0)]);
  expect(project(vectors[2]).map(Math.abs)).toEqual([expect.closeTo(0), expect.closeTo(2)]);
  expect(kept).toBeCloseTo(13 / 14);
});

test('points on a line, or in one place, stay so on the map', () => {
  const line = [0, 1, 2].map((t) => [0.3 * t, 0.4 * t]);
  expect(principalPlane(line).project(line[2]).map(Math.abs)).toEqual([expect.closeTo(0.5), 0]);
  expect(
    principalPlane([[7]])
      .project([7])
      .map(Math.abs),
  ).toEqual([0, 0]);
});

test('the pages of a map are valid and few, do not overlap, and reach both ends', () => {
  const sizes = fc.oneof(fc.integer({ min: 1, max: 5000 }), fc.integer({ min: 1, max: 2e7 }));
  const property = fc.property(sizes, fc.integer({ min: 1, max: 8192 }), (items, dimensions) => {
    const pages = pagesToLoad(items, dimensions);
    const ends = pages.map(({ offset, limit }) => Math.min(items, offset + limit));
    expect(pages.every(({ offset, limit }, i) => offset >= (ends[i - 1] ?? 0) && limit >= 1 && limit <= 1000)).toBe(
      true,
    );
    expect([pages[0].offset, ends.at(-1)]).toEqual([0, items]);
    expect(pages.reduce((sum, { offset }, i) => sum + ends[i] - offset, 0) * dimensions).toBeLessThan(1e6);
  });
  fc.assert(property, SEEDED);
});

test('in many dimensions the plane keeps nearly what a full SVD does', () => {
  const random = seeded(1);
  const vectors = Array.from({ length: 40 }, () => Array.from({ length: 200 }, (_, j) => random() / Math.sqrt(1 + j)));
  const centred = new mlMatrix.Matrix(vectors).center('column');
  const [first, second] = new mlMatrix.SVD(centred, { autoTranspose: true }).diagonal;
  expect(principalPlane(vectors).kept).toBeCloseTo((first ** 2 + second ** 2) / centred.norm('frobenius') ** 2, 2);
});

test('the closest pair passes over an item without a vector', () => {
  const [a, b, c, d] = [10, 0, 4, 11].map((x) => at(x));
  const unplaced = { id: '..' };
  expect(closestPair([a, b, unplaced, c, d], EUCLIDEAN)).toEqual({ pair: [a, d], gap: 1 });
  expect(closestPair([a, unplaced], EUCLIDEAN)).toBeUndefined();
});

test('MMR trades score against similarity, and honours pins, earlier pages and caps', () => {
  const pool = [at(1, { tag: ['a', 'b'] }), at(1.1, { tag: 'b' }), at(-2, { tag: 'a' }), at(5)];
  const scores = new Map(pool.map((entry) => [entry, -Math.abs(entry.vector[0])]));
  const ranked = (ranking) =>
    mmr(scores, EUCLIDEAN, { k: 2, diversity: 0.5, pinned: [], seen: [], ...ranking }).map(({ id }) => Number(id));
  expect(ranked({ diversity: 0 })).toEqual([1, 1.1]);
  expect(ranked({})).toEqual([1, -2]);
  expect(ranked({ diversity: 1 })).toEqual([1, 5]);
  expect(ranked({ pinned: [pool[3]] })).toEqual([5, -2]);
  expect(ranked({ seen: [pool[0]], diversity: 0.6 })).toEqual([-2, 5]);
  expect(ranked({ k: 3, diversity: 0, maxPer: { tag: 1 } })).toEqual([1, 5]);
});

test('facets are the fields that group items', () => {
  const items = [0, 1, 2, 3].map((i) => ({ id: '', metadata: { title: i, same: 1, $odd: i % 2, tags: ['x', i % 2] } }));
  expect(facetsOf(items)).toEqual([{ field: 'tags', values: [0, 1, 'x'] }]);
});

test("any file's name gives a dataset name that is valid and free", () => {
  const property = fc.property(fc.string({ unit: 'grapheme', maxLength: 200 }), fc.string(), (wide, ascii) => {
    const first = freeName(wide + ascii, []);
    const second = freeName(wide + ascii, [first]);
    expect(second).not.toBe(first);
    for (const name of [first, second]) expect(datasetPath.safeParse({ name }).success).toBe(true);
  });
  fc.assert(property, SEEDED);
});
