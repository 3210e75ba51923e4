// Re-ranking scored candidates of 256 dimensions under cosine, beside a greedy DPP in numpy. `--quick` is a smoke test.
import { seededRandom, shuffle } from '../dist/dpp/numbers/random.js';
import { load, prepareOn, startWorkers } from './support/engine.js';
import { duration, meanSeconds, rounded, table } from './support/figures.js';
import { numpy } from './support/peers.js';
import { gaussianRows, type Rows, saveNpy } from './support/vectors.js';

const QUICK = process.argv.includes('--quick');
const ITEMS = QUICK ? 2000 : 50_000;
const SECONDS = QUICK ? 0.1 : 1;

/** Like learnt embeddings: the variances fall as 1/j, and the vectors share a direction. */
function alikeRows(seed: number): Rows {
  const gaussian = gaussianRows(seed);
  return (at, out) => {
    gaussian(at, out);
    for (let j = 0; j < out.length; j++) out[j] /= Math.sqrt(1 + j);
    out[0] += 1.5;
  };
}

interface Peer {
  wholeKernel: number | null;
  rowsOnly: number;
  picked: number[];
}

const row = table(
  'vectors',
  'candidates',
  'k',
  'numpy, whole kernel',
  'numpy, k rows',
  '`greedy`',
  '÷ numpy, k rows',
  'exact',
  '÷ numpy, k rows',
  'its strategy',
  '`sequential`',
  '÷ `greedy`',
);
const cases = [
  { name: 'Gaussian', vectors: gaussianRows(1), counts: QUICK ? [1000] : [1000, 10_000] },
  { name: 'alike', vectors: alikeRows(1), counts: [1000] },
];
for (const { name, vectors, counts } of cases) {
  const file = saveNpy(ITEMS, 256, vectors);
  const pool = await startWorkers();
  const { sample } = await prepareOn(pool, await load(file), { kernel: 'cosine' });
  await pool.close();
  for (const count of counts) {
    const rows = shuffle([...Array(ITEMS).keys()], seededRandom(count, 0)).slice(0, count);
    const scores = new Float32Array(count);
    gaussianRows(2)(0, scores);
    const candidates = rows.map((id, i) => ({ id: String(id), score: scores[i] }));
    for (const k of QUICK ? [10] : [10, 20, 50]) {
      const { wholeKernel, rowsOnly, picked } = numpy<Peer>({ task: 'rerank', file, rows, scores: [...scores], k });
      const ours = sample({ candidates, k, method: 'greedy', seed: 0 }).samples[0].items.map(({ id }) => id);
      if (ours.join() !== picked.join()) throw new Error(`The two greedy slates differ: ${ours} and ${picked}.`);
      const [greedy, exact, sequential] = (['greedy', 'auto', 'sequential'] as const).map((method) =>
        meanSeconds((seed) => sample({ candidates, k, method, seed }), SECONDS),
      );
      const timed = (seconds: number, beside: number): string[] => [duration(seconds), rounded(seconds / beside, 2)];
      row(
        name,
        rounded(count),
        k,
        wholeKernel ? duration(wholeKernel) : '',
        duration(rowsOnly),
        ...timed(greedy, rowsOnly),
        ...timed(exact, rowsOnly),
        sample({ candidates, k, seed: 0, explain: true }).plan?.strategy ?? '',
        ...timed(sequential, greedy),
      );
    }
  }
}
