// The paper's experiment: time against n, up to a million 784-dimensional images, and against k. Draws two plots.
// With --pass it measures only the preparation's pass over the items, beside OpenBLAS.
import { firstSlate, load, prepareOn, startWorkers } from './support/engine.js';
import { BANDWIDTH, fashionRow, PIXELS } from './support/fashion.js';
import { against, duration, meanSeconds, median, rounded, secondsOf, table } from './support/figures.js';
import { passRows } from './support/pass.js';
import { savePlot } from './support/plot.js';
import { saveNpy } from './support/vectors.js';

interface Point {
  x: number;
  method: string;
  slate: 'first, with preparation' | 'later';
  seconds: number;
}

const rbf = { bandwidth: BANDWIDTH };
const pool = await startWorkers();
const images = (count: number) => load(saveNpy(count, PIXELS, fashionRow));
const results = () => table('work', 'this service', 'beside', 'ratio', 'target', '');

if (process.argv.includes('--pass')) {
  await passRows(results(), pool, await images(70_000));
  await pool.close();
  process.exit();
}

function plot(name: string, title: string, axis: string, values: Point[]): Promise<void> {
  const encoding = {
    x: { field: 'x', type: 'quantitative', scale: { type: 'log', nice: false }, title: axis },
    y: { field: 'seconds', type: 'quantitative', scale: { type: 'log' }, axis: { format: '~g' } },
    color: { field: 'method', type: 'nominal', scale: { domain: ['vfx', 'vfx-rescale', 'mcmc', 'spectral'] } },
    strokeDash: { field: 'slate', type: 'nominal', sort: 'descending', legend: null },
  } as const;
  return savePlot(name, {
    title,
    width: 480,
    height: 320,
    data: { values },
    mark: { type: 'line', point: true },
    encoding,
  });
}

const byN: Point[] = [];
for (const n of [500, 1000, 2000, 10_000, 100_000, 1_000_000]) {
  const items = await images(n);
  const runs = [];
  for (let run = 0; run < 3; run++) runs.push(await firstSlate(pool, items, rbf, 10));
  const { sample } = runs[0];
  if (n > 1000)
    byN.push({
      x: n,
      method: 'vfx',
      slate: 'first, with preparation',
      seconds: median(runs.map((run) => run.seconds)),
    });
  if (n <= 2000) {
    const seconds = n <= 1000 ? runs[1].seconds : await secondsOf(() => sample({ k: 10, method: 'spectral', seed: 0 }));
    byN.push({ x: n, method: 'spectral', slate: 'first, with preparation', seconds });
  }
  for (const method of ['vfx', 'vfx-rescale', 'mcmc', ...(n <= 2000 ? (['spectral'] as const) : [])] as const) {
    byN.push({ x: n, method, slate: 'later', seconds: meanSeconds((seed) => sample({ k: 10, method, seed }), 1.5) });
  }
}
await plot('time-by-n', 'A slate of 10 images: the first, with preparation (dashed), and later ones', 'items', byN);

const fashion = await images(70_000);
const { sample } = await prepareOn(pool, fashion, { ...rbf, maxK: 100 });
const byK: Point[] = [];
const sizes = { vfx: [2, 5, 10, 20, 30, 50, 70, 100], 'vfx-rescale': [2, 5, 10, 20, 30], mcmc: [2, 10, 50, 200] };
for (const method of ['vfx', 'vfx-rescale', 'mcmc'] as const) {
  for (const k of sizes[method]) {
    byK.push({ x: k, method, slate: 'later', seconds: meanSeconds((seed) => sample({ k, method, seed }), 1, 8) });
  }
}
await plot('time-by-k', 'A slate from 70,000 images, prepared for k = 100', 'k', byK);

const row = results();
const at = (x: number, slate: Point['slate'], method = 'vfx'): number =>
  byN.find((point) => point.x === x && point.slate === slate && point.method === method)?.seconds ?? Number.NaN;
for (const [slate, n, target] of [
  ['later', 10_000, 1.5],
  ['first, with preparation', 100_000, 12],
] as const) {
  const [large, small] = [at(1_000_000, slate), at(n, slate)];
  row(
    `a slate of 10 at n = 1,000,000: ${slate}`,
    duration(large),
    `n = ${rounded(n)}: ${duration(small)}`,
    ...against(large / small, '≤', target),
  );
}
for (const method of ['vfx-rescale', 'mcmc'])
  row(`a later slate there by \`${method}\``, duration(at(1_000_000, 'later', method)));

await passRows(row, pool, fashion);
await pool.close();
