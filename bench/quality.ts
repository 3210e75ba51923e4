// Slate quality on MovieTweetings through the HTTP API, and off-policy estimates from logged propensities.

import { seededRandom } from '../dist/dpp/numbers/random.js';
import type { Slate } from '../dist/request/types.js';
import { mmr, softmax } from './quality/baselines.js';
import { dot, loadMovies, type User } from './quality/movies.js';
import { mean, table } from './support/figures.js';
import { savePlot } from './support/plot.js';
import { startServer } from './support/server.js';
import { saveNpy } from './support/vectors.js';

const K = 10;
const NEAR_DUPLICATE = 0.9;
const folder = process.argv[2];
if (!folder) throw new Error('Give the folder that holds ratings.dat of MovieTweetings.');
const { vectors, users } = loadMovies(folder);
const units = vectors.map((vector) => vector.map((value) => value / Math.sqrt(dot(vector, vector))));
const cosine = (a: number, b: number): number => dot(units[a], units[b]);

const server = await startServer();
const file = saveNpy(vectors.length, vectors[0].length, (row, out) => out.set(vectors[row]));
await server.upload('cosine', file, 'kernel=cosine');
await server.upload('rbf', file, 'normalize=true');
const idsOf = ({ items }: Slate): number[] => items.map(({ id }) => Number(id));
const draw = async ({ candidates }: User, seed: number, fields: object): Promise<Slate> =>
  (await server.sample({ dataset: 'cosine', candidates, k: K, seed, ...fields })).samples[0];

const random = seededRandom(3, 0);
const levels = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1];
const served = (fields: object) => (user: User, diversity: number, seed: number) =>
  draw(user, seed, { ...fields, diversity }).then(idsOf);
const policies: [string, number[], (user: User, diversity: number, seed: number) => number[] | Promise<number[]>][] = [
  ['top k', [0], served({})],
  ['MMR', levels, (user, diversity) => mmr(user.candidates, K, diversity, cosine)],
  ['softmax sampling', levels, (user, diversity) => softmax(user.candidates, K, diversity, random)],
  ['greedy', levels, served({ method: 'greedy' })],
  ['exact k-DPP', levels, served({})],
  ['exact k-DPP, rbf', levels, served({ dataset: 'rbf' })],
];

console.log(`${users.length} users, ${vectors.length} films`);
const row = table(
  'policy',
  '`diversity`',
  'precision',
  'mean distance',
  'least distance',
  'slates with near-duplicates',
  'coverage',
);
const points = [];
for (const [policy, diversities, pick] of policies) {
  for (const diversity of diversities) {
    const slates: number[][] = [];
    for (const [seed, user] of users.entries()) slates.push(await pick(user, diversity, seed));
    const distances = slates.map((slate) => slate.flatMap((a, i) => slate.slice(0, i).map((b) => 1 - cosine(a, b))));
    const least = distances.map((pairs) => Math.min(...pairs));
    const measures = {
      precision: mean(slates.map((slate, u) => slate.filter((id) => users[u].liked.has(id)).length / K)),
      'mean distance': mean(distances.map(mean)),
      'least distance': mean(least),
      twins: mean(least.map((distance) => Number(distance < 1 - NEAR_DUPLICATE))),
      coverage: new Set(slates.flat()).size / vectors.length,
    };
    points.push({ policy, diversity, ...measures });
    row(policy, diversity, ...Object.values(measures).map((value) => value.toFixed(3)));
  }
}
await savePlot('quality', {
  data: { values: points },
  hconcat: ['mean distance', 'least distance', 'coverage'].map((field) => ({
    width: 250,
    height: 250,
    mark: { type: 'line', point: true },
    encoding: {
      x: { field, type: 'quantitative', scale: { zero: false } },
      y: { field: 'precision', type: 'quantitative' },
      color: { field: 'policy', type: 'nominal' },
      order: { field: 'diversity' },
    },
  })),
});

// Slates are logged at a diversity of 0.8. The value to recover is the precision of the top k, which was never shown.
const estimates: number[] = [];
const logged: number[] = [];
for (const [seed, user] of users.entries()) {
  const top = new Set(user.candidates.slice(0, K).map(({ id }) => id));
  const { samples } = await server.sample({
    dataset: 'cosine',
    candidates: user.candidates,
    k: K,
    seed,
    diversity: 0.8,
    count: 10,
    withProbabilities: true,
  });
  for (const { items } of samples) {
    const clicks = items.filter(({ id }) => user.liked.has(Number(id)));
    logged.push(clicks.length / K);
    estimates.push(
      clicks.reduce(
        (total, { id, inclusionProbability = 1 }) => total + Number(top.has(Number(id))) / inclusionProbability / K,
        0,
      ),
    );
  }
}
const estimate = mean(estimates);
const error = Math.sqrt(mean(estimates.map((value) => (value - estimate) ** 2)) / estimates.length);
const result = table(
  'precision of the top k',
  'inverse-propensity estimate',
  'standard error',
  'precision of the logged slates',
  'slates logged',
);
result(...[points[0].precision, estimate, error, mean(logged)].map((value) => value.toFixed(4)), estimates.length);
await server.stop();
