// A recommender's backend: one request goes from a user's vector to a page that obeys the shop's rules, with the
// probabilities to log. Start a server, then run: node examples/recommender.mjs
import { DppClient } from 'dpp-server/client';

const DATASET = 'example-films';
const GENRES = ['comedy', 'crime', 'documentary', 'drama', 'horror', 'romance', 'science-fiction', 'western'];

const dpp = new DppClient({ url: process.env.DPP_URL ?? 'http://127.0.0.1:8080', key: process.env.DPP_API_KEY });

// Made-up films stand in for your catalogue: each embedding is its genre's axis, plus some scatter.
const films = Array.from({ length: 800 }, (_, i) => {
  const genre = GENRES[i % GENRES.length];
  const vector = GENRES.map((axis, j) => Number(axis === genre) + 0.3 * Math.sin((8 * i + j) ** 2));
  return { id: `${genre}-${i}`, vector, metadata: { genre, new: i % 7 === 0 } };
});

const users = [
  { id: 'user-1', taste: [1, 0.2, 0.8, 0.9, 0, 0.8, 0.1, 0], watched: ['comedy-0', 'drama-3'] },
  { id: 'user-2', taste: [0, 0.9, 0.1, 0.2, 1, 0, 0.9, 0.8], watched: ['horror-4'] },
];

/** `lastPage` has the ids that the user has just been shown. */
async function recommend(user, lastPage = []) {
  const { samples, revision, seed } = await dpp.sample(
    {
      dataset: DATASET,
      method: 'sequential',
      k: 5,
      query: user.taste,
      exclude: user.watched,
      unlike: lastPage,
      rules: { maxPer: { genre: 2 }, atLeast: [{ filter: { new: true }, count: 1 }] },
      unknown: 'skip',
      withProbabilities: true,
    },
    { signal: AbortSignal.timeout(10_000) },
  );
  const [{ items, logProbability }] = samples;

  // Each item has its chance given those before it. With these and /evaluate you can judge another policy from the
  // log. The same request with this seed gives this page again, at this revision.
  console.log(JSON.stringify({ user: user.id, revision, seed, logProbability, shown: items }));
  return items.map(({ id }) => id);
}

await dpp.upload(DATASET, films, { kernel: 'cosine' });
for (const user of users) {
  const firstPage = await recommend(user);
  await recommend(user, firstPage);
}
await dpp.delete(DATASET);
