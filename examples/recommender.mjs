// A recommender's backend: retrieve, score, ask for a slate, and log what was shown with its propensities.
// Start a server, then run: node examples/recommender.mjs
import { DppClient } from 'dpp-server/client';

const DATASET = 'example-films';
const GENRES = ['comedy', 'crime', 'documentary', 'drama', 'horror', 'romance', 'science-fiction', 'western'];

const dpp = new DppClient({ url: process.env.DPP_URL ?? 'http://127.0.0.1:8080', key: process.env.DPP_API_KEY });

// Made-up films stand in for your catalogue: each embedding is its genre's axis, plus some scatter.
const films = Array.from({ length: 800 }, (_, i) => {
  const genre = GENRES[i % GENRES.length];
  const vector = GENRES.map((axis, j) => Number(axis === genre) + 0.2 * Math.sin((8 * i + j) ** 2));
  return { id: `${genre}-${i}`, vector, metadata: { genre } };
});

const users = [
  { id: 'user-1', taste: [1, 0.2, 0.8, 0.9, 0, 0.8, 0.1, 0], watched: ['comedy-0', 'drama-3'] },
  { id: 'user-2', taste: [0, 0.9, 0.1, 0.2, 1, 0, 0.9, 0.8], watched: ['horror-4'] },
];

/** Stands in for your nearest-neighbour index. */
function retrieve(user, count) {
  const affinity = ({ vector }) => vector.reduce((sum, x, j) => sum + x * user.taste[j], 0);
  const hits = films.map((film) => ({ id: film.id, affinity: affinity(film) }));
  return hits.sort((a, b) => b.affinity - a.affinity).slice(0, count);
}

/** Stands in for your ranking model. Any scale will do, since the server standardises scores. */
function score({ affinity }) {
  return 1 / (1 + Math.exp(-affinity));
}

async function recommend(user) {
  const candidates = retrieve(user, 200).map((hit) => ({ id: hit.id, score: score(hit) }));
  const { samples, version, seed } = await dpp.sample(
    { dataset: DATASET, k: 5, candidates, diversity: 0.6, exclude: user.watched, withProbabilities: true },
    { signal: AbortSignal.timeout(10_000) },
  );
  const [{ items, logProbability }] = samples;

  // A propensity is the chance that this request would show the item. Dividing each click by it lets you
  // judge another policy from this log. The same request with this seed gives this slate again.
  const shown = items.map(({ id, inclusionProbability }) => ({ id, propensity: inclusionProbability }));
  console.log(JSON.stringify({ user: user.id, version, seed, logProbability, shown }));
  return items.map(({ id }) => id);
}

await dpp.upload(DATASET, films);
for (const user of users) await recommend(user);
await dpp.delete(DATASET);
