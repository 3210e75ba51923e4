// Estimates, from logged probabilities alone, of the precision of a policy that was never shown.
import type { Sampler } from '../../dist/sampler/index.js';
import { mean, table } from '../support/figures.js';
import type { User } from './movies.js';

const K = 10;
/** Slates for each user. Products of ratios vary more than single ones, and so need more. */
const COUNT = 10;
const STEPWISE_COUNT = 40;

/** One user's mean precision: of the target policy itself, as estimated for it, and of the slates that were logged. */
type Precisions = { truth: number; estimate: number; logged: number };

const clicksOf = ({ liked }: User, items: { id: string }[]): number[] =>
  items.map(({ id }) => Number(liked.has(Number(id))));
const precisionOf = (user: User, slates: { items: { id: string }[] }[]): number =>
  mean(slates.map(({ items }) => mean(clicksOf(user, items))));

/** A click counts by the inverse of its item's inclusion probability, if the top k would have shown that item. */
function topFromDpp(sampler: Sampler, user: User, seed: number): Precisions {
  const { candidates } = user;
  const top = candidates.slice(0, K).map(({ id }) => ({ id: String(id) }));
  const { samples } = sampler.sample({ candidates, k: K, seed, diversity: 0.8, count: COUNT, withProbabilities: true });
  const estimates = samples.map(({ items }) =>
    clicksOf(user, items).map((click, at) => {
      const { id, inclusionProbability = Number.NaN } = items[at];
      return top.some((item) => item.id === id) ? click / inclusionProbability : 0;
    }),
  );
  return { truth: mean(clicksOf(user, top)), estimate: mean(estimates.flat()), logged: precisionOf(user, samples) };
}

/** A click counts by the ratio of the two policies' chances of the slate up to its item. */
function nearbySequential(sampler: Sampler, user: User, seed: number): Precisions {
  const target = { candidates: user.candidates, k: K, method: 'sequential', diversity: 0.6 } as const;
  const { samples } = sampler.sample({
    ...target,
    diversity: 0.7,
    seed,
    count: STEPWISE_COUNT,
    withProbabilities: true,
  });
  const { slates } = sampler.evaluate({ ...target, slates: samples.map(({ items }) => items.map(({ id }) => id)) });
  const estimates = samples.map(({ items }, slate) => {
    let ratio = 1;
    return clicksOf(user, items).map((click, at) => {
      ratio *= (slates[slate].items[at].stepProbability ?? Number.NaN) / (items[at].stepProbability ?? Number.NaN);
      return ratio * click;
    });
  });
  const shown = sampler.sample({ ...target, seed: seed + 1e6, count: STEPWISE_COUNT }).samples;
  return { truth: precisionOf(user, shown), estimate: mean(estimates.flat()), logged: precisionOf(user, samples) };
}

export function printEstimates(sampler: Sampler, users: User[]): void {
  const row = table(
    'logged',
    'target',
    'its precision',
    'estimate',
    'standard error of the gap',
    'precision of the log',
  );
  const studies = [
    ['exact k-DPP at 0.8', 'top k', topFromDpp],
    ['`sequential` at 0.7', '`sequential` at 0.6', nearbySequential],
  ] as const;
  for (const [logging, target, study] of studies) {
    const results = users.map((user, seed) => study(sampler, user, seed));
    const [truth, estimate, logged] = (['truth', 'estimate', 'logged'] as const).map((name) =>
      mean(results.map((result) => result[name])),
    );
    const variance = mean(results.map((result) => (result.estimate - result.truth - (estimate - truth)) ** 2));
    const figures = [truth, estimate, Math.sqrt(variance / users.length), logged];
    row(logging, target, ...figures.map((value) => value.toFixed(4)));
  }
}
