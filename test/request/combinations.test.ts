// Every option with every other and with every exact method, against enumeration.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ask, catalogue, gaussians, refusal, rowsOf } from '../support/catalogue.js';
import { enumerate, expectLaw, inclusionOf, keyOf, logWeightsFor, similarityOf } from '../support/law.js';

const N = 9;
const ALL = Array.from({ length: N }, (_, row) => row);
const limits = { workSeconds: 600 };
const maybe = (arbitrary) => fc.oneof(fc.constant(undefined), arbitrary);
const each = (arbitrary) => fc.array(arbitrary, { minLength: N, maxLength: N });

const scenarios = fc.record({
  seed: fc.integer({ min: 0, max: 1e6 }),
  kernel: fc.constantFrom(
    { bandwidth: 2 },
    { bandwidth: 2, ridge: 0.2 },
    { kernel: 'cosine' },
    { kernel: 'linear' },
    { kernel: 'linear', normalize: true, ridge: 0.1 },
  ),
  landmarks: fc.constantFrom(undefined, 3, 5),
  duplicate: fc.boolean(),
  inline: fc.constantFrom(false, false, false, true),
  quality: maybe(each(fc.constantFrom(0.5, 1, 1, 1.5, 2, 0.7, 1.2, 1, 1e-15, 1e15))),
  candidates: fc.oneof(fc.constant(undefined), maybe(fc.shuffledSubarray(ALL, { minLength: 6 }))),
  scores: maybe(each(fc.integer({ min: -5, max: 5 }))),
  boost: maybe(each(fc.constantFrom(0.5, 1, 3))),
  diversity: fc.constantFrom(undefined, 1, 0.8, 0.3, 0.02),
  include: maybe(fc.shuffledSubarray(ALL, { minLength: 1, maxLength: 2 })),
  exclude: maybe(fc.subarray(ALL, { minLength: 1, maxLength: 2 })),
  filteredOut: maybe(fc.constantFrom(...ALL)),
  size: fc.constantFrom(
    { k: 3 },
    { k: 3 },
    { k: 4 },
    { k: 7, shortfall: 'truncate' },
    { alpha: 0.3 },
    { expectedSize: 2.6 },
  ),
  method: fc.constantFrom('auto', 'vfx', 'vfx', 'vfx-rescale', 'spectral'),
  withProbabilities: fc.boolean(),
});

// Random scenarios seldom have to be refused: here two pins are copies, and then too few different items are left.
const copies = { seed: 14, kernel: { kernel: 'linear' }, duplicate: true, size: { k: 4 }, method: 'vfx' };
const refused = [
  { ...copies, include: [8, 0] },
  { ...copies, candidates: [0, 1, 2, 3, 4, 8], exclude: [1, 2] },
];

function run(scenario) {
  const { seed, kernel, quality, candidates, size, withProbabilities, filteredOut } = scenario;
  const vectors = gaussians(N, 5, seed);
  if (scenario.duplicate) vectors[N - 1] = vectors[0];
  const include = scenario.include ?? [];
  const exclude = scenario.exclude?.filter((row) => !include.includes(row)) ?? [];
  const scores = candidates && scenario.scores;
  const boost = candidates && scenario.boost;
  const method = scenario.method === 'vfx-rescale' && size.k !== 3 ? 'vfx' : scenario.method;
  const diversity = scores && scenario.diversity;
  // Poor landmarks under steep weights are still exact, but take thousands of trials a slate.
  const steep = (scores && diversity !== 1 && diversity !== 0.8) || quality?.some((q) => q < 0.1 || q > 10);
  const landmarks = steep || size.k === 7 ? undefined : scenario.landmarks;
  const metadata = ALL.map((row) => ({ row }));
  const request = {
    ...size,
    seed,
    method,
    include,
    exclude,
    diversity,
    withProbabilities,
    count: method === 'vfx-rescale' || size.k === 7 ? 400 : 1500,
    candidates: candidates?.map((id) => ({ id, score: scores?.[id], quality: boost?.[id] })),
    filter: filteredOut === undefined ? undefined : { row: { $ne: filteredOut } },
  };
  const items = vectors.map((vector, id) => ({ id, vector, quality: quality?.[id], metadata: metadata[id] }));
  const sample = () =>
    scenario.inline
      ? ask(null, { ...request, ...kernel, landmarks, items }, undefined, limits)
      : catalogue(vectors, { ...kernel, landmarks, quality, metadata, limits }).sample(request);

  const similarity = similarityOf(vectors, kernel);
  const among = (candidates ?? ALL).filter((row) => row !== filteredOut && !exclude.includes(row));
  const own = ALL.map((row) => (quality?.[row] ?? 1) * (boost?.[row] ?? 1));
  const logWeights = logWeightsFor({ quality: own, scores, candidates, diversity });
  const lawOf = (fields) => enumerate(similarity, { ...fields, among, include, logWeights });
  if (lawOf({ k: include.length }).size === 0) {
    expect(refusal(sample).code).toBe('invalid_request');
    return;
  }
  const largestK = ALL.map((k) => k + 1).findLast((k) => lawOf({ k }).size > 0);
  if (largestK < (size.k ?? size.expectedSize) && !size.shortfall) {
    expect(refusal(sample)).toMatchObject({ largestK });
    return;
  }

  const response = sample();
  expect(response.exact).toBe(true);
  expect(response.truncated).toBe(largestK < size.k || undefined);
  const law = lawOf(size.k ? { k: Math.min(size.k, largestK) } : { alpha: response.alpha });
  const slates = rowsOf(response);
  expectLaw(slates, law);
  expect(slates[0].slice(0, include.length)).toEqual(include);
  for (const [at, { items: shown, logProbability }] of withProbabilities
    ? response.samples.slice(0, 3).entries()
    : []) {
    expect(logProbability).toBeCloseTo(Math.log(law.get(keyOf(slates[at]))), 4);
    for (const { id, inclusionProbability } of shown) expect(inclusionProbability).toBeCloseTo(inclusionOf(law, id), 5);
  }
}

it('draws from the enumerated law under random combinations of options', () => {
  const { env } = process;
  fc.assert(fc.property(scenarios, run), {
    seed: Number(env.SEED ?? 1),
    numRuns: Number(env.RUNS ?? 120),
    examples: refused.map((scenario) => [scenario]),
    endOnFailure: true,
  });
}, 900_000);
