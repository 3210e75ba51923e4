// Random recommender requests on a few items, each with the setting that the oracle needs.
import fc from 'fast-check';
import { DEFAULT_LIMITS } from '../../src/limits.js';
import { checkEvaluation, evaluate } from '../../src/request/evaluate.js';
import { ask, cachingHost, catalogue, gaussians } from '../support/catalogue.js';
import { logWeightsFor, similarityOf } from '../support/law.js';

const N = 9;
const ALL = Array.from({ length: N }, (_, row) => row);
const maybe = (arbitrary) => fc.oneof(fc.constant(undefined), arbitrary);
const seldom = (arbitrary) => fc.oneof(fc.constant(undefined), maybe(arbitrary));
const each = (arbitrary) => fc.array(arbitrary, { minLength: N, maxLength: N });
const row = fc.constantFrom(...ALL);
const quota = fc.record({
  filter: fc.constantFrom({ tags: 'a' }, { tags: 'b' }, { brand: 0 }, { brand: 1 }),
  count: fc.constantFrom(1, 1, 2),
});

export const scenarios = fc.record({
  seed: fc.integer({ min: 0, max: 1e6 }),
  kernel: fc.constantFrom(
    { bandwidth: 3 },
    { bandwidth: 1, normalize: true, ridge: 0.2 },
    { kernel: 'cosine' },
    { kernel: 'cosine', ridge: 0.1 },
    { kernel: 'linear' },
    { kernel: 'linear', ridge: 0.5 },
  ),
  source: fc.constantFrom('registered', 'changed', 'inline'),
  quality: maybe(each(fc.constantFrom(0.7, 1, 1.5))),
  metadata: each(
    fc.record({
      tags: fc.subarray(['a', 'b', 'c', 'd'], { maxLength: 2 }),
      brand: fc.constantFrom(0, 1, 2, 3, undefined),
    }),
  ),
  /** The last item is then not registered, and brings its vector. */
  listed: fc.boolean(),
  scoring: fc.constantFrom(undefined, 'query', 'like'),
  metric: fc.constantFrom(undefined, 'dot', 'cosine', 'euclidean'),
  pool: seldom(fc.constant(7)),
  include: seldom(row),
  exclude: seldom(row),
  filtered: seldom(row),
  unlike: fc.array(fc.record({ row, strength: fc.constantFrom(1, 1, 0.6), byVector: fc.boolean() }), { maxLength: 3 }),
  rules: fc.record({
    maxPer: maybe(fc.constantFrom({ tags: 2 }, { tags: 1 }, { brand: 1 }, { tags: 2, brand: 1 })),
    atLeast: maybe(fc.array(quota, { minLength: 1, maxLength: 2 })),
    maxSimilarity: seldom(fc.constantFrom(0.5, 0.8)),
  }),
  k: fc.constantFrom(2, 3, 3, 4),
});

export function check(arbitrary, run, runs) {
  const { SEED = 1, RUNS = runs } = process.env;
  fc.assert(fc.property(arbitrary, run), { seed: Number(SEED), numRuns: Number(RUNS), endOnFailure: true });
}

const dot = (x, y) => x.reduce((total, value, j) => total + value * y[j], 0);
const unit = (x) => x.map((value) => value / Math.sqrt(dot(x, x)));
const SCORES = {
  dot,
  cosine: (x, y) => dot(unit(x), unit(y)),
  euclidean: (x, y) => -Math.hypot(...x.map((value, j) => value - y[j])),
};

function datasetOf({ source, kernel, quality, metadata, seed }, vectors) {
  if (source === 'registered')
    return catalogue(vectors, { ...kernel, quality: quality?.slice(0, vectors.length), metadata });
  // It begins with three other items in the place of two, and one that is not there in the end.
  const first = [...vectors.slice(0, -2), ...gaussians(3, vectors[0].length, seed + 1)];
  const dataset = catalogue(first, { ...kernel, quality: quality && first.map((_, id) => quality[id] ?? 1), metadata });
  dataset.remove(vectors.length);
  for (const id of [vectors.length - 1, 2, vectors.length - 2]) {
    dataset.put(id, vectors[id], { quality: quality?.[id], metadata: metadata[id] });
  }
  return dataset;
}

export function stage(scenario, dimensions = 8) {
  const { seed, kernel, source, listed, scoring, metadata, rules, k, pool, filtered } = scenario;
  const [query, ...vectors] = gaussians(N + 1, dimensions, seed).map((vector) => vector.map(Math.fround));
  const stored = listed ? vectors.slice(0, -1) : vectors;
  const quality = ALL.map((id) => (id < stored.length ? (scenario.quality?.[id] ?? 1) : 1));
  const include = [scenario.include ?? []].flat();
  const exclude = [scenario.exclude ?? []].flat().filter((id) => !include.includes(id));
  const like = scoring === 'like' ? [1, 3] : [];
  const tagged = metadata.map((fields, id) => JSON.parse(JSON.stringify({ ...fields, id })));

  // A seen vector is a further item, a copy of the one that it was taken from.
  const copies = scenario.unlike.filter(({ byVector }) => byVector);
  const unlike = scenario.unlike
    .map((seen) => ({ ...seen, row: seen.byVector ? N + copies.indexOf(seen) : seen.row }))
    .filter(({ row }, at, all) => !include.includes(row) && all.findLastIndex((seen) => seen.row === row) === at)
    .map((seen) => {
      const same = scenario.unlike.filter(({ row, byVector }) => row === seen.row && !byVector);
      return { row: seen.row, strength: Math.max(seen.strength, ...same.map(({ strength }) => strength)) };
    });

  const eligible = ALL.filter((id) => id !== filtered && !exclude.includes(id) && !like.includes(id));
  let [among, logWeights] = [eligible, logWeightsFor({ quality })];
  if (scoring) {
    const unitLength = kernel.kernel === 'cosine' || kernel.normalize;
    const metric = scenario.metric ?? (unitLength ? 'cosine' : kernel.kernel === 'linear' ? 'dot' : 'euclidean');
    const [a, b] = like.map((id) => (metric === 'cosine' ? unit(vectors[id]) : vectors[id]));
    const vector = a ? a.map((value, j) => (value + b[j]) / 2) : query;
    const scores = vectors.map((item) => SCORES[metric](item, vector));
    among = eligible.toSorted((i, j) => scores[j] - scores[i]).slice(0, pool);
    logWeights = logWeightsFor({ quality, scores, candidates: listed && !pool ? ALL : among, diversity: 0.8 });
  }

  const request = {
    k,
    seed,
    include,
    exclude,
    rules,
    filter: filtered === undefined ? undefined : { id: { $ne: filtered } },
    unlike: scenario.unlike.map(({ row, strength, byVector }) =>
      byVector ? { vector: vectors[row], strength } : { id: row, strength },
    ),
    candidates: listed
      ? [...ALL.slice(0, -1), { id: N - 1, vector: vectors[N - 1], metadata: tagged[N - 1] }]
      : undefined,
    ...(scoring && { [scoring]: scoring === 'like' ? like : query, metric: scenario.metric, pool, diversity: 0.8 }),
  };
  const items = stored.map((vector, id) => ({ id, vector, quality: quality[id], metadata: tagged[id] }));
  const dataset = source === 'inline' ? null : datasetOf({ ...scenario, metadata: tagged }, stored);
  const whole = { ...request, ...(dataset ? { dataset: 'test' } : { ...kernel, items }) };
  const similarity = similarityOf([...vectors, ...copies.map(({ row }) => vectors[row])], kernel);
  return {
    setting: { similarity, logWeights, among, include, unlike, rules, metadata: tagged, k },
    sample: (fields, workSeconds = 100) => ask(dataset, { ...whole, ...fields }, dataset?.host, { workSeconds }),
    evaluate: (fields) => evaluated(dataset, { ...whole, ...fields }),
  };
}

export function evaluated(dataset, request) {
  checkEvaluation(request, DEFAULT_LIMITS);
  return evaluate(dataset, request, DEFAULT_LIMITS, cachingHost());
}
