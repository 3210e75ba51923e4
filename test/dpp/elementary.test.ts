import fc from 'fast-check';
import { expect, it } from 'vitest';
import { buildAliasTable } from '../../src/dpp/numbers/alias.js';
import { sum } from '../../src/dpp/numbers/arrays.js';
import { logElementary, selectionChances, selectionOf } from '../../src/dpp/numbers/elementary.js';
import { drawPoisson, seededRandom } from '../../src/dpp/numbers/random.js';
import { waterFill } from '../../src/dpp/samplers/vfx/water-fill.js';
import { expectLaw, subsetsOf } from '../support/law.js';

const positive = fc.integer({ min: -60, max: 60 }).map((power) => 1.5 ** power);
const numbers = fc.array(positive, { minLength: 4, maxLength: 8 });
const check = (property) => fc.assert(property, { seed: 1, numRuns: 200 });

it('gives e_k and the chance of each number as enumeration does', () => {
  check(
    fc.property(numbers, fc.integer({ min: 1, max: 4 }), (values, k) => {
      const sets = subsetsOf(values.map((_, j) => j)).filter((set) => set.length === k);
      const mass = (some) => sum(some.map((set) => set.reduce((product, j) => product * values[j], 1)));
      expect(logElementary(values, k)).toBeCloseTo(Math.log(mass(sets)), 9);
      selectionChances(selectionOf(Float64Array.from(values), k)).forEach((chance, j) => {
        expect(chance / (mass(sets.filter((set) => set.includes(j))) / mass(sets))).toBeCloseTo(1, 9);
      });
    }),
  );
});

it('does not overflow', () => {
  expect(logElementary(new Float64Array(500).fill(1e200), 500)).toBeCloseTo(500 * 200 * Math.LN10, 6);
});

it('water-fills to decreasing numbers of the same total', () => {
  check(
    fc.property(numbers, positive, fc.integer({ min: 1, max: 12 }), (unsorted, rest, t) => {
      const values = Float64Array.from(unsorted).sort().reverse();
      const x = waterFill({ values, rest }, t);
      const kept = x.findIndex((value) => value === x[t - 1]);
      expect(x).toEqual(x.toSorted().reverse());
      expect(x.subarray(0, kept)).toEqual(values.subarray(0, kept));
      expect(x[t - 1]).toBeGreaterThanOrEqual((values[kept] ?? 0) * (1 - 1e-12));
      expect(sum(x) / (sum(values) + rest)).toBeCloseTo(1, 12);
    }),
  );
});

it('builds alias tables that give each index its share', () => {
  check(
    fc.property(fc.array(fc.oneof(positive, fc.constant(0)), { maxLength: 30 }), (some) => {
      const weights = Float64Array.from([...some, 1]);
      const { thresholds, aliases } = buildAliasTable(weights);
      const shares = new Float64Array(weights.length);
      thresholds.forEach((threshold, cell) => {
        shares[cell] += Math.min(1, threshold) / weights.length;
        shares[aliases[cell]] += (1 - Math.min(1, threshold)) / weights.length;
      });
      weights.forEach((weight, i) => {
        if (weight === 0) expect(shares[i]).toBe(0);
        expect(shares[i]).toBeCloseTo(weight / sum(weights), 12);
      });
    }),
  );
});

it('starts uniformly for consecutive seeds and streams', () => {
  const uniform = new Map(Array.from({ length: 50 }, (_, cell) => [String(cell), 1 / 50]));
  for (const start of [(i) => seededRandom(i, 0), (i) => seededRandom(0, i), (i) => seededRandom(i * 2 ** 32, 0)]) {
    expectLaw(
      Array.from({ length: 20_000 }, (_, i) => [Math.floor(start(i)() * 50)]),
      uniform,
    );
  }
});

it.each([0, 0.4, 7.5])('draws from Poisson(%d)', (mean) => {
  const law = new Map([['0', Math.exp(-mean)]]);
  for (let count = 1; count < 40; count++) law.set(String(count), (law.get(String(count - 1)) * mean) / count);
  const random = seededRandom(1, 0);
  expectLaw(
    Array.from({ length: 20_000 }, () => [drawPoisson(mean, random)]),
    law,
  );
});
