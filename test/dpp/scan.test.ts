import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { memoryVectors } from '../../src/dpp/kernel/items.js';
import { bestRows, METRICS, scoreRows } from '../../src/dpp/scan/best.js';
import { keyOf, probeOf } from '../../src/dpp/scan/bounds.js';
import { targetOf } from '../../src/dpp/scan/scores.js';
import { centreOf } from '../../src/dpp/scan/sketch.js';
import { Budget, unlimitedBudget } from '../../src/dpp/work/budget.js';
import { backend, useBackend } from '../../src/linalg/backend.js';
import { vectorFrom } from '../../src/linalg/matrix.js';
import { Sifter, sketchRows } from '../../src/linalg/sketch.js';
import { scratch } from '../../src/linalg/workspace.js';
import { stream, sum } from '../linalg/support.js';

/** Entry j of row i, from a stream of numbers in (−1, 1). */
const DATA = {
  plain: (random) => random(),
  ties: (random) => Math.round(random()),
  duplicates: (_random, i, j) => Math.sin(((i % 7) * 31 + j) ** 2),
  'a huge offset': (random) => 1e6 + random(),
  'wild lengths': (random, i) => random() * 10 ** (((i * 37) % 83) - 45),
  'the largest floats': (random) => 3.4e38 * random(),
  'subnormal floats': (random) => 1e-42 * random(),
  zeros: (random, i) => (i % 3 ? 0 : random()),
  'one long dimension': (random, _i, j) => (j === 1 ? 1e4 : 1) * random(),
  'rising scores': (random, i) => i + random() / 100,
  // Every code is rounded the same way, so against a query of ones the error is all that its bound allows.
  'aligned errors': (random, i, j) => (i % 4 ? 0 : j ? Math.round(9 * random()) + (i % 8 ? 0.499 : -0.499) : 127),
};
const kind = fc.constantFrom(...Object.keys(DATA));
const seed = fc.integer({ min: 1, max: 2 ** 30 });

function itemsOf(name, count, d, random) {
  const values = new Float32Array(count * d).map((_, at) => DATA[name](random, Math.floor(at / d), at % d));
  return { values, vectors: memoryVectors(values.buffer, count, d), quality: null, idOf: String };
}

const below = (limit, random) => Math.floor(((random() + 1) / 2) * limit);
const pick = (values, random) => values[below(values.length, random)];

function queryOf({ values, vectors: { count, dimensions } }, random) {
  const row = below(count, random) * dimensions;
  const scale = pick([1, 1, 1, 1, 1e-30, 1e30, 1e-200, 1e120, 0], random);
  const entry = pick([random, () => 1, (j) => values[row + j], (j) => values[row + j] * (1 + random() / 1e3)], random);
  const vector = Float64Array.from({ length: dimensions }, (_, j) => scale * entry(j));
  return { vector, metric: pick(METRICS, random), pool: pick([0, 1, 3, 50, 200, 1e9], random) };
}

function naive(items, query) {
  const all = query.among ?? new Int32Array(items.vectors.count).map((_, row) => row);
  const rows = all.filter((row) => !items.changes?.isRemoved(row) && (query.admits?.(row) ?? true));
  const scores = scoreRows(items, rows, query, unlimitedBudget());
  const best = [...rows.keys()].sort((a, b) => scores[b] - scores[a] || a - b).slice(0, query.pool);
  return { rows: Int32Array.from(best, (at) => rows[at]), scores: Float64Array.from(best, (at) => scores[at]) };
}

function inWebAssembly(work) {
  const before = backend();
  useBackend({ name: 'wasm' });
  try {
    return work();
  } finally {
    useBackend(before);
  }
}

function cachingBudget(limit = Infinity) {
  const host = { memos: new Map(), seconds: 0 };
  host.remember = (key, build) => host.memos.get(key) ?? host.memos.set(key, build()).get(key);
  host.beforeWork = (seconds) => (host.seconds += seconds);
  return Object.assign(new Budget(limit, host), { seen: host });
}

const bitsOf = (answers) =>
  answers.map(({ rows, scores }) => [rows, scores].map((a) => Buffer.from(a.buffer).toString('hex')));

describe('exact scores', () => {
  it('follow the definitions', () => {
    const random = stream(5);
    for (const d of [1, 7, 8, 37]) {
      const items = itemsOf('zeros', 9, d, random);
      const q = new Float64Array(d).map(random);
      const rows = Int32Array.of(6, 1, 0, 3);
      const length = (entry) => Math.sqrt(sum(d, (j) => entry(j) ** 2));
      for (const [at, row] of rows.entries()) {
        const x = (j) => items.values[row * d + j];
        const dot = sum(d, (j) => x(j) * q[j]);
        const expected = {
          dot,
          cosine: dot && dot / length(x) / length((j) => q[j]),
          euclidean: -length((j) => x(j) - q[j]),
        };
        const score = (metric, vector) => scoreRows(items, rows, { vector, metric }, unlimitedBudget())[at];
        for (const metric of METRICS) expect(score(metric, q)).toBeCloseTo(expected[metric], 13);
        for (const scale of [1e-250, 1e250])
          expect(
            score(
              'cosine',
              q.map((v) => v * scale),
            ),
          ).toBeCloseTo(expected.cosine, 13);
      }
    }
  });
});

describe('the bounds from a sketch', () => {
  it('hold every exact score', () => {
    const check = (name, d, start) =>
      scratch(() => {
        const random = stream(start);
        const items = itemsOf(name, 150, d, random);
        const centre = vectorFrom(centreOf(items.vectors, 150));
        const sifter = new Sifter(12, d, 150);
        const outside: string[] = [];
        for (let q = 0; q < 12; q++) {
          const query = queryOf(items, random);
          const target = targetOf(query.vector, query.metric);
          const scores = scoreRows(items, Int32Array.from(Array(150).keys()), query, unlimitedBudget());
          const take = (found, count) => {
            expect(count).toBe(150);
            for (const [row, score] of scores.entries()) {
              const key = keyOf(score, target);
              if (key < found[3 * row + 1] || key > found[3 * row + 2]) outside.push(`${query.metric}, row ${row}`);
            }
          };
          const bounds = probeOf(target, centre);
          if (bounds) sifter.add(bounds.codes, bounds.probe, { threshold: -Infinity, take });
        }
        sifter.sift(sketchRows(items.values, 150, centre), 150, 0);
        expect(outside).toEqual([]);
      });
    fc.assert(fc.property(kind, fc.integer({ min: 1, max: 70 }), seed, check), { seed: 1, numRuns: 400 });
  });
});

describe('the best rows', () => {
  it.each(Object.keys(DATA))('are those of a full sort, on data with %s', (name) => {
    const check = ([count, d], queryCount, onDisk, changed, start) => {
      const random = stream(start);
      const items = itemsOf(name, count, d, random);
      const baseCount = changed ? count - below(count / 10, random) : count;
      if (changed) items.changes = { baseCount, isRemoved: (row) => row % 5 === 1 };
      items.vectors.resident = onDisk ? undefined : items.values.subarray(0, baseCount * d);
      const queries = Array.from({ length: queryCount }, () => ({
        ...queryOf(items, random),
        admits: pick([undefined, undefined, (row) => row % 2 === 0, (row) => row % 401 === 7], random),
        among: pick([undefined, undefined, undefined, new Int32Array(count / 3).map((_, i) => 3 * i)], random),
      }));
      const expected = bitsOf(queries.map((query) => naive(items, query)));
      const run = () => bitsOf(bestRows(items, queries, cachingBudget(), true));
      expect(run()).toEqual(expected);
      expect(inWebAssembly(run)).toEqual(expected);
    };
    const shape = fc.constantFrom([1, 20], [70, 3], [700, 21], [2500, 130], [2500, 130], [6000, 50]);
    const property = fc.property(shape, fc.constantFrom(1, 2, 13), fc.boolean(), fc.boolean(), seed, check);
    fc.assert(property, { seed: name.length, numRuns: 10 });
  });

  const items = itemsOf('plain', 20_000, 32, stream(3));
  const query = { vector: new Float64Array(32).map(stream(4)), metric: 'cosine', pool: 20 };

  it('are the same for more queries than share a pass', () => {
    const random = stream(9);
    const queries = Array.from({ length: 70 }, () => ({ ...query, vector: query.vector.map(random) }));
    const alone = queries.map((one) => bestRows(items, [one], unlimitedBudget(), false)[0]);
    expect(bitsOf(bestRows(items, queries, cachingBudget(), true))).toEqual(bitsOf(alone));
  });

  it('read few rows once the sketch is kept, and ask the filter about few', () => {
    const budget = cachingBudget();
    let [read, asked] = [0, 0];
    const vectors = {
      ...items.vectors,
      read(first, rows, ...rest) {
        read += rows;
        items.vectors.read(first, rows, ...rest);
      },
    };
    bestRows(items, [query], budget, true);
    inWebAssembly(() => bestRows({ ...items, vectors }, [{ ...query, admits: () => ++asked > 0 }], budget, true));
    expect([...budget.seen.memos.keys()]).toEqual(['query sketch']);
    expect(read).toBeGreaterThanOrEqual(20);
    expect(read).toBeLessThan(100);
    expect(asked).toBeLessThan(600);
  });

  it('keep no sketch of items that are not a dataset, or that the request cannot afford to index', () => {
    for (const [budget, cached] of [
      [cachingBudget(), false],
      [cachingBudget(5e-4), true],
    ]) {
      expect(bestRows(items, [query], budget, cached)).toEqual([naive(items, query)]);
      expect(budget.seen.memos.size).toBe(0);
    }
    expect(() => bestRows(items, [query], cachingBudget(1e-5), true)).toThrow('Scoring the items against the query');
  });

  it('charge for rows that the bounds cannot tell apart', () => {
    const secondsOf = (vector) => {
      const budget = cachingBudget();
      bestRows(items, [{ ...query, vector }], budget, false);
      return budget.seen.seconds;
    };
    expect(secondsOf(new Float64Array(32))).toBeGreaterThan(5 * secondsOf(query.vector));
  });
});
