// The oracle: kernels from their definitions, determinants from ml-matrix, and a chi-square test on whole subsets.
import chiSquareCdf from '@stdlib/stats-base-dists-chisquare-cdf';
import { determinant, Matrix } from 'ml-matrix';
import { expect } from 'vitest';

const dot = (x, y) => x.reduce((total, value, i) => total + value * y[i], 0);

export function similarityOf(vectors, { kernel = 'rbf', bandwidth = 1, normalize = false, ridge = 0 } = {}) {
  const stored = vectors.map((vector) => vector.map(Math.fround));
  const unit = normalize || kernel === 'cosine';
  const points = unit ? stored.map((x) => x.map((value) => value / Math.sqrt(dot(x, x)))) : stored;
  const entry = (x, y, j) => {
    if (kernel === 'precomputed') return x[j];
    if (kernel !== 'rbf') return dot(x, y);
    const difference = x.map((value, i) => value - y[i]);
    return Math.exp(-dot(difference, difference) / (2 * bandwidth ** 2));
  };
  return points.map((x, i) => points.map((y, j) => entry(x, y, j) + (i === j ? ridge : 0)));
}

export function subsetsOf(pool) {
  return Array.from({ length: 2 ** pool.length }, (_, bits) => pool.filter((_item, i) => (bits >> i) & 1));
}

export const keyOf = (subset) =>
  subset
    .map(Number)
    .sort((a, b) => a - b)
    .join();

export function logDeterminant(similarity, subset) {
  if (subset.length === 0) return 0;
  const value = determinant(new Matrix(subset.map((i) => subset.map((j) => similarity[i][j]))));
  const scale = subset.reduce((product, i) => product * similarity[i][i], 1);
  return value > 1e-14 * scale ? Math.log(value) : -Infinity;
}

/** The probability of every possible subset of `among` that holds `include`. Weights stay logs, so any range works. */
export function enumerate(similarity, { k, alpha = 1, logWeights, among = similarity.map((_, i) => i), include = [] }) {
  const logs = subsetsOf(among.filter((i) => !include.includes(i)))
    .map((rest) => [...include, ...rest])
    .filter((subset) => k === undefined || subset.length === k)
    .map((subset) => [
      keyOf(subset),
      subset.reduce((total, i) => total + Math.log(alpha) + (logWeights?.[i] ?? 0), logDeterminant(similarity, subset)),
    ])
    .filter(([, log]) => log > -Infinity);
  const top = Math.max(...logs.map(([, log]) => log));
  const total = logs.reduce((sum, [, log]) => sum + Math.exp(log - top), 0);
  return new Map(logs.map(([key, log]) => [key, Math.exp(log - top) / total]));
}

export function inclusionOf(law, item) {
  let total = 0;
  for (const [key, probability] of law) if (key.split(',').includes(String(item))) total += probability;
  return total;
}

/** The p-value of these subsets under the law. One impossible subset makes it 0. Lists have `String` as key. */
export function pValue(subsets, law, key = keyOf) {
  const counts = new Map();
  for (const subset of subsets) counts.set(key(subset), (counts.get(key(subset)) ?? 0) + 1);
  for (const name of counts.keys()) if (!(law.get(name) > 1e-9)) return 0;

  // The rarest subsets are pooled until every cell expects ten draws.
  const cells = [{ seen: 0, expected: 0 }];
  for (const [name, probability] of [...law].sort((a, b) => a[1] - b[1])) {
    if (cells.at(-1).expected >= 10) cells.push({ seen: 0, expected: 0 });
    cells.at(-1).seen += counts.get(name) ?? 0;
    cells.at(-1).expected += probability * subsets.length;
  }
  const statistic = cells.reduce((total, { seen, expected }) => total + (seen - expected) ** 2 / expected, 0);
  return cells.length === 1 ? 1 : 1 - chiSquareCdf(statistic, cells.length - 1);
}

/** There are a few hundred such checks, so a sound sampler fails one in perhaps a hundred choices of seeds. */
export const SIGNIFICANCE = 2e-5;

export function expectLaw(subsets, law, key = keyOf) {
  expect(pValue(subsets, law, key)).toBeGreaterThan(SIGNIFICANCE);
}

/** The weights that the API documents, for scores and qualities given by row. */
export function logWeightsFor({ quality, scores, candidates = scores?.map((_, row) => row), diversity = 0.5 }) {
  const given = scores ? candidates.map((row) => scores[row]) : [0];
  const mean = given.reduce((total, score) => total + score, 0) / given.length;
  const deviation = Math.sqrt(given.reduce((total, score) => total + (score - mean) ** 2, 0) / given.length);
  const flat = given.every((score) => score === given[0]);
  return (quality ?? scores).map((_, row) => {
    const z = flat ? 0 : (scores[row] - mean) / deviation;
    return 2 * Math.log(quality?.[row] ?? 1) + (2 * z * (1 - diversity)) / diversity;
  });
}
