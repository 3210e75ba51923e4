// The error of `mcmc` at k = 200 on Fashion-MNIST, against exact inclusion probabilities.
import { defaultSteps } from '../dist/dpp/samplers/mcmc/strategy.js';
import { load, prepareOn, startWorkers } from './support/engine.js';
import { BANDWIDTH, fashionRow, PIXELS } from './support/fashion.js';
import { duration, mean, meanSeconds, rounded, table } from './support/figures.js';
import { saveNpy } from './support/vectors.js';

const K = 200;
const SLATES = 200;
const pool = await startWorkers();
const prepare = async (count: number) =>
  prepareOn(pool, await load(saveNpy(count, PIXELS, fashionRow)), { bandwidth: BANDWIDTH });
// Exact probabilities under rbf need the whole decomposition, so the error is measured on the first 2,000 images.
const small = await prepare(2000);
const whole = await prepare(70_000);
await pool.close();

const exact = new Map<string, number>();
for (let seed = 0; exact.size < 2000; seed++) {
  for (const { id, inclusionProbability = 0 } of small.sample({ k: K, seed, withProbabilities: true }).samples[0]
    .items) {
    exact.set(id, inclusionProbability);
  }
}

/** The root mean square error of the items' frequencies over that of an exact sampler, and the bias of their mean. */
function errorOf(fields: object): string[] {
  const slates = small
    .sample({ k: K, seed: 1, count: SLATES, ...fields })
    .samples.map(({ items }) => items.map(({ id }) => id));
  const counts = new Map<string, number>();
  for (const id of slates.flat()) counts.set(id, (counts.get(id) ?? 0) + 1);
  const errors = [...exact].map(([id, p]) => ((counts.get(id) ?? 0) / SLATES - p) ** 2 / ((p * (1 - p)) / SLATES));
  const expected = mean([...exact.values()].map((p) => p * p)) / mean([...exact.values()]);
  const bias = mean(slates.flat().map((id) => exact.get(id) ?? 0)) / expected - 1;
  return [rounded(Math.sqrt(mean(errors))), `${(100 * bias).toFixed(2)}%`];
}

const row = table(
  'steps',
  'error of inclusion frequencies ÷ sampling noise',
  'bias in mean probability of the items shown',
  'a slate of 70,000 images',
);
for (const steps of [250, 500, 1000, defaultSteps(K)]) {
  const seconds = meanSeconds((seed) => whole.sample({ k: K, method: 'mcmc', steps, seed }), 1);
  row(
    `${steps}${steps === defaultSteps(K) ? ' (default)' : ''}`,
    ...errorOf({ method: 'mcmc', steps }),
    duration(seconds),
  );
}
row('exact, `spectral`', ...errorOf({ method: 'spectral' }));
