// Beside DPPy 0.3.3, which must be importable by python3: Fashion-MNIST under rbf, and Gaussian vectors under cosine.
import { parseArgs } from 'node:util';
import { firstSlate, load, startWorkers } from './support/engine.js';
import { BANDWIDTH, fashionRow, PIXELS } from './support/fashion.js';
import { against, duration, mean, meanSeconds, median, megabytes, table } from './support/figures.js';
import { type DppyJob, dppy } from './support/peers.js';
import { startServer } from './support/server.js';
import { gaussianRows, saveNpy } from './support/vectors.js';

const { values } = parseArgs({
  options: { runs: { type: 'string', default: '3' }, patience: { type: 'string', default: '90' } },
});
const seeds = Array.from({ length: Number(values.runs) }, (_, seed) => seed);
const patience = Number(values.patience);

/** DPPy's time depends much on its seed: the median of the first slates, and the mean of all later ones. */
function peer(job: Omit<DppyJob, 'seed'>, runs = seeds): { first: number; later: number; bytes: number } {
  const results = runs.map((seed) => dppy({ ...job, seed }, patience));
  return {
    first: median(results.map(({ times }) => times[0] ?? Infinity)),
    later: mean(results.flatMap(({ times }) => times.slice(1))),
    bytes: median(results.map(({ bytes }) => bytes)),
  };
}

const row = table('work', 'this service', 'beside', 'ratio', 'target', '');
const faster = (work: string, ours: number, name: string, theirs: number, target: number): void =>
  row(work, duration(ours), `${name}: ${duration(theirs)}`, ...against(theirs / ours, '≥', target));

const pool = await startWorkers();
const file = saveNpy(70_000, PIXELS, fashionRow);
const fashion = await load(file);
const rbf = { bandwidth: BANDWIDTH };
let laterAt20 = 0;
let peerBytes = 0;
for (const [k, slates, target] of [
  [10, 100, 100],
  [20, 10, 200],
]) {
  const runs = [];
  for (const _ of seeds) runs.push(await firstSlate(pool, fashion, rbf, k));
  const first = median(runs.map(({ seconds }) => seconds));
  const { sample } = runs[0];
  laterAt20 = meanSeconds((seed) => sample({ k, seed }), 3);
  const vfx = peer({ file, ...rbf, mode: 'vfx', k, slates: slates + 1 });
  peerBytes = vfx.bytes;
  faster(`preparation and first slate, k = ${k}`, first, 'DPPy `vfx`', vfx.first, 10);
  faster('the same', first, 'DPPy `alpha`', peer({ file, ...rbf, mode: 'alpha', k, slates: 1 }).first, 2);
  faster(`a later slate, k = ${k}`, laterAt20, 'DPPy `vfx`', vfx.later, target);
}

const wide = await firstSlate(pool, fashion, rbf, 50);
const laterAt50 = meanSeconds((seed) => wide.sample({ k: 50, seed }), 10, 30);
row(
  'a later slate, k = 50, `maxK` 50',
  duration(laterAt50),
  `k = 20: ${duration(laterAt20)}`,
  ...against(laterAt50 / laterAt20, '≤', 150),
);
const theirs = peer({ file, ...rbf, mode: 'vfx', k: 50, slates: 1 }, [0]).first;
row(
  'preparation and first slate, k = 50',
  duration(wide.seconds),
  `DPPy \`vfx\`, given ${patience} s: ${duration(theirs)}`,
);

const gaussians = saveNpy(100_000, 128, gaussianRows(1));
const cosine = await firstSlate(pool, await load(gaussians), { kernel: 'cosine' }, 10);
for (const [k, slates, target] of [
  [10, 20, 2000],
  [100, 4, 500],
]) {
  const ours = meanSeconds((seed) => cosine.sample({ k, seed }), 3);
  const { later } = peer({ file: gaussians, mode: 'gram', k, slates: slates + 1 }, [0]);
  faster(`\`cosine\`, 100,000 × 128, a later slate, k = ${k}`, ours, 'DPPy, Gram factor', later, target);
}
await pool.close();

const server = await startServer();
await server.upload('fashion', file, `bandwidth=${BANDWIDTH}`);
for (const k of [10, 20]) await server.sample({ dataset: 'fashion', k, count: 200 });
const peak = server.peakBytes();
row(
  'peak memory of the server: upload, preparation, slates',
  megabytes(peak),
  `DPPy \`vfx\`: ${megabytes(peerBytes)}`,
  '',
  '< 700 MB',
  peak < 700e6 ? 'met' : 'missed',
);
await server.stop();
