// Re-ranking scored candidates of 256 dimensions under cosine, beside a greedy DPP in numpy.
import { seededRandom, shuffle } from '../dist/dpp/numbers/random.js';
import { load, prepareOn, startWorkers } from './support/engine.js';
import { duration, meanSeconds, rounded, table } from './support/figures.js';
import { numpy } from './support/peers.js';
import { gaussianRows, saveNpy } from './support/vectors.js';

const ITEMS = 50_000;
const file = saveNpy(ITEMS, 256, gaussianRows(1));
const pool = await startWorkers();
const { sample } = await prepareOn(pool, await load(file), { kernel: 'cosine' });
await pool.close();

const row = table(
  'candidates',
  'k',
  'numpy, whole kernel',
  'numpy, k rows',
  '`greedy`',
  '÷ numpy, k rows',
  'exact',
  '÷ numpy, k rows',
);
for (const count of [1000, 10_000]) {
  const rows = shuffle([...Array(ITEMS).keys()], seededRandom(count, 0)).slice(0, count);
  const scores = new Float32Array(count);
  gaussianRows(2)(0, scores);
  const candidates = rows.map((id, i) => ({ id: String(id), score: scores[i] }));
  for (const k of [10, 20, 50]) {
    const job = { task: 'rerank', file, rows, scores: [...scores], k };
    const { wholeKernel, rowsOnly, picked } = numpy<{ wholeKernel: number | null; rowsOnly: number; picked: number[] }>(
      job,
    );
    const ours = sample({ candidates, k, method: 'greedy', seed: 0 }).samples[0].items.map(({ id }) => id);
    if (ours.join() !== picked.join()) throw new Error(`The two greedy slates differ: ${ours} and ${picked}.`);
    const greedy = meanSeconds((seed) => sample({ candidates, k, method: 'greedy', seed }));
    const exact = meanSeconds((seed) => sample({ candidates, k, seed }));
    const timed = (seconds: number): string[] => [duration(seconds), rounded(seconds / rowsOnly, 2)];
    row(
      rounded(count),
      k,
      wholeKernel ? duration(wholeKernel) : '',
      duration(rowsOnly),
      ...timed(greedy),
      ...timed(exact),
    );
  }
}
