import fc from 'fast-check';
import { expect, test } from 'vitest';
import { datasetPath } from '../../src/http/schemas/datasets.js';
import { freeName } from '../../src/web/data/free-name.js';
import { principalPlane } from '../../src/web/data/pca.js';
import { seeded, shuffled } from '../../src/web/data/random.js';
import { bySimilarity, spreadOf } from '../../src/web/data/spread.js';
import { pagesToMap } from '../../src/web/data/subsample.js';

const SEEDED = { seed: 1 };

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
    const pages = pagesToMap(items, dimensions);
    const ends = pages.map(({ offset, limit }) => Math.min(items, offset + limit));
    expect(pages.every(({ offset, limit }, i) => offset >= (ends[i - 1] ?? 0) && limit >= 1 && limit <= 1000)).toBe(
      true,
    );
    expect([pages[0].offset, ends.at(-1)]).toEqual([0, items]);
    expect(pages.reduce((sum, { offset }, i) => sum + ends[i] - offset, 0) * dimensions).toBeLessThan(1e6);
  });
  fc.assert(property, SEEDED);
});

test('consecutive seeds give every order the same chance', () => {
  const counts = new Map();
  for (let seed = 0; seed < 12_000; seed++) {
    const order = [...shuffled(4, seeded(seed))].join('');
    counts.set(order, (counts.get(order) ?? 0) + 1);
  }
  expect(counts.size).toBe(24);
  // The 99.9th percentile of chi-square with 23 degrees of freedom.
  expect([...counts.values()].reduce((sum, count) => sum + (count - 500) ** 2 / 500, 0)).toBeLessThan(49.7);
});

test('the spread names the closest pair, which the list puts side by side', () => {
  const [a, b, c, d] = [10, 0, 4, 11].map((x) => ({ id: `${x}`, vector: [x] }));
  const unplaced = { id: '..' };
  expect(spreadOf([a, b, unplaced, c, d])).toEqual({ pair: [a, d], closest: 1, meanNearest: 2.5 });
  expect(bySimilarity([a, b, unplaced, c, d], a)).toEqual([a, d, c, b, unplaced]);
  expect(spreadOf([a, unplaced])).toBeUndefined();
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
