// Exact slates beside DPPy 0.3.3, which must be importable by python3, and beside an earlier release.
//   --release <folder>  a built checkout of that release
//   --no-peers          without DPPy, for example with DPP_KERNELS=wasm
//   --items <n>         fewer images, for a quick try with --no-peers: DPPy refuses k = 20 on too few
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { DppError } from '../dist/errors.js';
import { DEFAULT_LIMITS } from '../dist/limits.js';
import { type Catalogue, firstSlate, load, prepareOn, startWorkers } from './support/engine.js';
import { BANDWIDTH, fashionRow, PIXELS } from './support/fashion.js';
import { against, duration, mean, meanSeconds, median, megabytes, table } from './support/figures.js';
import { type DppyJob, dppy } from './support/peers.js';
import { gaussianRows, saveNpy } from './support/vectors.js';

const { values } = parseArgs({
  options: {
    release: { type: 'string' },
    'no-peers': { type: 'boolean' },
    items: { type: 'string', default: '70000' },
    runs: { type: 'string', default: '2' },
    patience: { type: 'string', default: '40' },
  },
});
const items = Number(values.items);
const scale = items / 70_000;
const rbf = { bandwidth: BANDWIDTH };
const file = saveNpy(items, PIXELS, fashionRow);

/** DPPy's time depends much on its seed: the median of the first slates, and the mean of all later ones. */
function peer(job: Omit<DppyJob, 'seed'>, runs = Number(values.runs)): { first: number; later: number } | undefined {
  if (values['no-peers']) return undefined;
  const results = Array.from({ length: runs }, (_, seed) => dppy({ ...job, seed }, Number(values.patience)).times);
  return {
    first: median(results.map(([first = Infinity]) => first)),
    later: mean(results.flatMap((times) => times.slice(1))),
  };
}

const later = ({ sample }: Catalogue, k: number, least = 10): number =>
  meanSeconds((seed) => sample({ k, seed }), 1.5 * Math.min(1, scale), least);

/** A later slate of 50 in the earlier release, by its own copy of this benchmark's engine. */
async function released(): Promise<number | undefined> {
  if (!values.release) return undefined;
  const engine: typeof import('./support/engine.js') = await import(
    join(resolve(values.release), 'bench/support/engine.ts')
  );
  const workers = await engine.startWorkers();
  const catalogue = await engine.firstSlate(workers, await engine.load(file), rbf, 50);
  await workers.close();
  return later(catalogue, 50, 25);
}

const row = table('work', 'this service', 'beside', 'ratio', 'target', '');
/** A target of `≥` is a speed-up, and one of `≤` a multiple of the peer's time. */
function compare(
  work: string,
  ours: number,
  name: string,
  theirs: number | undefined,
  way: '≥' | '≤',
  target: number,
): void {
  if (theirs === undefined) row(work, duration(ours));
  else
    row(
      work,
      duration(ours),
      `${name}: ${duration(theirs)}`,
      ...against(way === '≥' ? theirs / ours : ours / theirs, way, target),
    );
}

const pool = await startWorkers();
const fashion = await load(file);
const at10 = peer({ file, ...rbf, mode: 'vfx', k: 10, slates: 61 });
const at20 = peer({ file, ...rbf, mode: 'vfx', k: 20, slates: 13 });
const small = [];
for (let run = 0; run < 5; run++) small.push(await firstSlate(pool, fashion, rbf, 10));
const alpha = peer({ file, ...rbf, mode: 'alpha', k: 10, slates: 1 }, 3)?.first;
compare(
  'preparation and first slate, k = 10',
  median(small.map(({ seconds }) => seconds)),
  'DPPy `alpha`',
  alpha,
  '≥',
  6,
);
compare('a later slate, k = 10, `maxK` 10', later(small[0], 10), 'DPPy `vfx`', at10?.later, '≥', 150);

for (const maxK of [20, undefined, 100]) {
  const name = maxK ? `\`maxK\` ${maxK}` : 'default `maxK`';
  const catalogue = await firstSlate(pool, fashion, { ...rbf, maxK }, maxK ?? 10);
  const preparing = `preparation and first slate, ${name}, with ${megabytes(catalogue.coordinateBytes)} of coordinates`;
  compare(preparing, catalogue.seconds, "DPPy's first of 10", maxK === 100 ? at10?.first : undefined, '≤', 2);
  if (maxK !== 20) compare(`a later slate, k = 10, ${name}`, later(catalogue, 10), 'DPPy `vfx`', at10?.later, '≥', 150);
  compare(`a later slate, k = 20, ${name}`, later(catalogue, 20), 'DPPy `vfx`', at20?.later, '≥', 250);
  if (maxK !== 100) continue;
  compare(`a later slate, k = 50, ${name}`, later(catalogue, 50), 'the earlier release', await released(), '≥', 30);
  compare(`a later slate, k = 100, ${name}`, later(catalogue, 100), "DPPy's slate of 20", at20?.later, '≤', 1);
}
const narrow = await firstSlate(pool, fashion, {}, 100);
row('preparation and first slate, `maxK` 100, default bandwidth', duration(narrow.seconds));
compare('a later slate, k = 100, default bandwidth', later(narrow, 100), "DPPy's slate of 20", at20?.later, '≤', 5);

const gaussians = saveNpy(Math.round(100_000 * scale), 128, gaussianRows(1));
const cosine = await firstSlate(pool, await load(gaussians), { kernel: 'cosine' }, 10);
const gram = peer({ file: gaussians, mode: 'gram', k: 10, slates: 21 }, 1)?.later;
compare('`cosine`, 100,000 × 128, a later slate, k = 10', later(cosine, 10), 'DPPy, Gram factor', gram, '≥', 1500);

console.log('\nA flat spectrum: 20,000 random unit vectors of 768 dimensions, under `rbf` at the default bandwidth.');
const flatRow = table('`maxK`', 'k', 'strategy', 'a later slate');
const flat = await load(saveNpy(Math.max(2000, Math.round(20_000 * scale)), 768, gaussianRows(2)));
for (const [maxK, sizes] of [
  [undefined, [10, 30, 50, 100]],
  [200, [10, 30, 50, 100, 150, 200]],
] as const) {
  const catalogue = await prepareOn(pool, flat, { normalize: true, maxK }, DEFAULT_LIMITS);
  for (const k of sizes) {
    try {
      const { plan } = catalogue.sample({ k, seed: 0, explain: true });
      flatRow(maxK ?? 'default', k, plan?.strategy ?? '', duration(later(catalogue, k, 2)));
    } catch (error) {
      if (!(error instanceof DppError && error.code === 'too_expensive')) throw error;
      flatRow(maxK ?? 'default', k, '', 'refused');
    }
  }
}
await pool.close();
