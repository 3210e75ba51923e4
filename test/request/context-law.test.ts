// Queries, seen items and rules in random combinations, in every method, against enumeration.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { refusal, rowsOf } from '../support/catalogue.js';
import { dppLaw, greedyGains, obedientSlates, obeys, sequentialLaw } from '../support/context-law.js';
import { expectLaw, inclusionOf } from '../support/law.js';
import { check, scenarios, stage } from './scenarios.js';

const IMPOSSIBLE = /^(rules_unsatisfiable|not_enough_items|k_exceeds_rank)$/;
const listOf = (key) => (key ? key.split(',').map(Number) : []);
const withFields = (fields) => fc.tuple(scenarios, fc.record(fields));
const window = fc.constantFrom(undefined, undefined, 1, 2, 3);

it('an exact method draws the DPP given the seen items and the rules', () => {
  let drawn = 0;
  const fields = {
    method: fc.constantFrom('auto', 'auto', 'spectral', 'vfx'),
    alpha: fc.constantFrom(undefined, undefined, 0.4),
  };
  check(
    withFields(fields),
    ([scenario, { method, alpha }]) => {
      const { setting, sample } = stage(scenario);
      const k = alpha ? undefined : setting.k;
      const law = dppLaw({ ...setting, k, alpha });
      if (law.size === 0)
        expect(refusal(() => sample({ method, k, alpha })).code).toMatch(
          /^rules_|^not_enough|^k_exceeds|^too_expensive/,
        );
      if (!(law.acceptance > 0.1)) return;
      const response = sample({ method, k, alpha, count: 700 });
      expect(response.exact).toBe(true);
      expectLaw(rowsOf(response), law);
      drawn += Number(law.size > 1);
    },
    70,
  );
  expect(drawn).toBeGreaterThan(25);
}, 600_000);

it('evaluates every set as the DPP given the seen items has it', () => {
  check(
    withFields({ alpha: fc.constantFrom(undefined, 0.4) }),
    ([scenario, { alpha }]) => {
      const { setting, evaluate } = stage({ ...scenario, rules: undefined });
      const k = alpha ? undefined : setting.k;
      const law = dppLaw({ ...setting, k, alpha });
      if (law.size === 0) return;
      const { slates } = evaluate({ k, alpha, slates: [...law.keys()].slice(0, 40).map(listOf) });
      [...law.values()].slice(0, 40).forEach((chance, at) => {
        expect(slates[at].logProbability).toBeCloseTo(Math.log(chance), 4);
      });
      for (const { id, inclusionProbability } of slates.at(-1).items) {
        expect(inclusionProbability).toBeCloseTo(inclusionOf(law, id), 5);
      }
    },
    60,
  );
}, 600_000);

it('sequential draws its law over lists, and reports and evaluates each step', () => {
  let drawn = 0;
  check(
    withFields({ window, repulsion: fc.constantFrom(undefined, 0, 1, 3) }),
    ([scenario, fields]) => {
      const { setting, sample, evaluate } = stage(scenario);
      const request = { ...fields, method: 'sequential' };
      const law = sequentialLaw({ ...setting, ...fields });
      if (law.size === 0) expect(refusal(() => sample(request)).code).toMatch(IMPOSSIBLE);
      // Copies of seen items have no weight, which can strand a slate that the rules alone would let finish.
      if (!([...law.values()].reduce((sum, chance) => sum + chance, 0) > 1 - 1e-9)) return;
      const response = sample({ ...request, count: 1000 });
      expect(response).toMatchObject({ method: 'sequential', exact: false });
      expectLaw(rowsOf(response), law, String);
      drawn += Number(law.size > 1);

      const reported = sample({ ...request, count: 3, withProbabilities: true });
      expect(rowsOf(reported)).toEqual(rowsOf(response).slice(0, 3));
      const some = [...law.keys()].filter((_, at) => at % Math.ceil(law.size / 10) === 0).map(listOf);
      const others = some.map((slate) => [...slate.slice(0, -1), (slate.at(-1) + 1) % 9]);
      for (const { items, logProbability } of [
        ...reported.samples,
        ...evaluate({ ...request, slates: [...some, ...others] }).slates,
      ]) {
        const key = String(items.map(({ id }) => id));
        expect(logProbability).toEqual(law.has(key) ? expect.closeTo(Math.log(law.get(key)), 5) : null);
        if (!law.has(key)) continue;
        expect(items.map((item) => item.stepProbability)).toEqual(
          law.steps.get(key).map((step) => expect.closeTo(step, 6)),
        );
      }
    },
    70,
  );
  expect(drawn).toBeGreaterThan(25);
}, 600_000);

it('greedy takes the allowed item that adds most', () => {
  let answered = 0;
  check(
    withFields({ window }),
    ([scenario, fields]) => {
      const { setting, sample } = stage(scenario);
      const request = { ...fields, method: 'greedy' };
      const slates = obedientSlates(setting);
      if (slates.length === 0) expect(refusal(() => sample(request)).code).toMatch(IMPOSSIBLE);
      if (slates.length === 0 || dppLaw(setting).size < slates.length) return;
      const [slate] = rowsOf(sample(request));
      for (let at = setting.include.length; at < setting.k; at++) {
        const gains = greedyGains({ ...setting, ...fields }, slate.slice(0, at));
        expect(gains.get(slate[at])).toBeCloseTo(Math.max(...gains.values()), 5);
      }
      answered++;
    },
    100,
  );
  expect(answered).toBeGreaterThan(30);
}, 600_000);

it('no answer of any method breaks a rule', () => {
  const seen = new Set();
  const fields = {
    method: fc.constantFrom('auto', 'vfx', 'spectral', 'mcmc', 'greedy', 'sequential', 'top-k'),
    shortfall: fc.constantFrom('error', 'truncate', 'fill'),
    order: fc.constantFrom(undefined, 'random', 'spread'),
    fallback: fc.boolean(),
    k: fc.constantFrom(1, 3, 4, 5),
    narrow: fc.boolean(),
  };
  check(
    withFields(fields),
    ([scenario, { method, narrow, ...rest }]) => {
      const top = method === 'top-k';
      const kernel = narrow ? { kernel: 'cosine' } : scenario.kernel;
      const { setting, sample } = stage(
        { ...scenario, kernel, k: rest.k, scoring: top ? 'query' : scenario.scoring },
        narrow ? 3 : 8,
      );
      let response = null;
      try {
        response = sample(
          { ...rest, count: 4, ...(top ? { diversity: 0 } : { method, steps: method === 'mcmc' ? 5 : undefined }) },
          0.05,
        );
      } catch (error) {
        expect(error.code).toMatch(/^rules_|^not_enough|^k_exceeds|^too_expensive/);
        if (top && rest.shortfall !== 'truncate') expect(obedientSlates(setting)).toEqual([]);
        return;
      }
      for (const slate of rowsOf(response)) {
        expect(obeys(setting, slate)).toBe(true);
        expect(new Set(slate).size).toBe(slate.length);
        expect(slate.slice(0, setting.include.length)).toEqual(setting.include);
        const drawn = slate.slice(setting.include.length);
        expect(
          drawn.filter((row) => !setting.among.includes(row) || setting.unlike.some((item) => item.row === row)),
        ).toEqual([]);
        expect(slate.length === rest.k || (response.truncated && rest.shortfall === 'truncate')).toBe(true);
      }
      for (const kind of [response.method, response.truncated && 'truncated', response.filled && 'filled'])
        seen.add(kind);
    },
    300,
  );
  expect([...seen]).toEqual(
    expect.arrayContaining(['spectral', 'vfx', 'mcmc', 'greedy', 'sequential', 'top-k', 'truncated', 'filled']),
  );
}, 600_000);
