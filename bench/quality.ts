// Slate quality on MovieTweetings and off-policy estimates from logged probabilities. Usage: quality.ts FOLDER

import { seededRandom } from '../dist/dpp/numbers/random.js';
import { type DrawRequest, Sampler } from '../dist/sampler/index.js';
import { mmr, softmax } from './quality/baselines.js';
import { dot, loadMovies, type User } from './quality/movies.js';
import { printEstimates } from './quality/off-policy.js';
import { against, mean, table } from './support/figures.js';
import { savePlot } from './support/plot.js';

const K = 10;
const NEAR_DUPLICATE = 0.9;
const folder = process.argv[2];
if (!folder) throw new Error('Give the folder that holds ratings.dat of MovieTweetings.');
const { vectors, users } = loadMovies(folder);
const units = vectors.map((vector) => vector.map((value) => value / Math.sqrt(dot(vector, vector))));
const cosine = (a: number, b: number): number => dot(units[a], units[b]);

const sampler = new Sampler(vectors, { kernel: 'cosine' });

type Pick = (user: User, diversity: number, seed: number) => number[];
type Point = { policy: string; diversity: number; precision: number; coverage: number; 'least distance': number };

const random = seededRandom(3, 0);
const levels = [0.2, 0.4, 0.5, 0.6, 0.7, 0.9];
const rising = [0.3, 0.4, 0.5, 0.6, 0.7, 0.9];
const served =
  (fields: DrawRequest): Pick =>
  ({ candidates }, diversity, seed) =>
    sampler.sample({ candidates, k: K, seed, diversity, ...fields }).samples[0].items.map(({ id }) => Number(id));
const policies: [string, number[], Pick][] = [
  ['top k', [0], served({})],
  ['MMR', levels, (user, diversity) => mmr(user.candidates, K, diversity, cosine)],
  ['softmax sampling', levels, (user, diversity) => softmax(user.candidates, K, diversity, random)],
  ['greedy', levels, served({ method: 'greedy' })],
  ['exact k-DPP', levels, served({})],
  ['sequential', rising, served({ method: 'sequential' })],
  ['sequential, repulsion 24', rising, served({ method: 'sequential', repulsion: 24 })],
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
const points: Point[] = [];
for (const [policy, diversities, pick] of policies) {
  for (const diversity of diversities) {
    const slates = users.map((user, seed) => pick(user, diversity, seed));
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

// `sequential` is read off its curve where, as diversity rises, it falls to the precision of the exact k-DPP at 0.5.
const pointAt = (policy: string, diversity: number): Point =>
  points.find((point) => point.policy === policy && point.diversity === diversity) as Point;
const [top, exact, marginal] = [pointAt('top k', 0), pointAt('exact k-DPP', 0.5), pointAt('MMR', 0.6)];
const gain = (distance: number): number => distance - top['least distance'];
const verdict = table('policy', '`diversity`', 'measure', 'value', 'peer', 'ratio', 'target', '');
for (const [policy] of policies.filter(([name]) => name.startsWith('sequential'))) {
  const curve = points.filter((point) => point.policy === policy);
  const last = curve.findLastIndex(({ precision }) => precision >= exact.precision);
  if (last < 0) {
    verdict(policy, '', "never reaches the k-DPP's precision", '', '', '', '', 'missed');
    continue;
  }
  const [before, after = before] = curve.slice(last);
  const share = after === before ? 0 : (before.precision - exact.precision) / (before.precision - after.precision);
  const matched = (name: 'diversity' | 'coverage' | 'least distance'): number =>
    before[name] + share * (after[name] - before[name]);
  for (const [name, value, peer, target] of [
    ['coverage, against the k-DPP', matched('coverage'), exact.coverage, 1],
    ['gain in least distance, against MMR', gain(matched('least distance')), gain(marginal['least distance']), 0.8],
  ] as const) {
    const figures = [matched('diversity').toFixed(2), name, value.toFixed(3), peer.toFixed(3)];
    verdict(policy, ...figures, ...against(value / peer, '≥', target));
  }
}

printEstimates(sampler, users);
