// The server's peak memory on large datasets, in memory and streamed from disk. `--small` leaves out the largest.
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { BANDWIDTH, fashionRow, PIXELS } from './support/fashion.js';
import { duration, megabytes, rounded, secondsOf, table } from './support/figures.js';
import { startServer } from './support/server.js';
import { saveNpy, temporaryFolder } from './support/vectors.js';

const CASES = [
  { count: 70_000, k: 100, slates: 30, caches: [8192, 128] },
  { count: 1_000_000, k: 10, slates: 1000, caches: [8192, 512] },
  { count: 1_400_000, k: 10, slates: 1000, caches: [8192] },
];

/** Nearly all of it is coordinates, where there are any. */
function stateBytes(folder: string): number {
  const states = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.state'));
  return statSync(join(folder, states[0])).size;
}

const row = table(
  'images',
  'k',
  'vectors',
  'state',
  '`DPP_CACHE_MB`',
  'upload and preparation',
  'a slate over HTTP',
  'peak memory',
  'target',
  '',
);
for (const { count, k, slates, caches } of CASES.slice(0, process.argv.includes('--small') ? 1 : undefined)) {
  const file = saveNpy(count, PIXELS, fashionRow);
  const bytes = count * PIXELS * 4;
  const drawn = new Set<string>();
  for (const cache of caches) {
    const folder = temporaryFolder();
    const server = await startServer({ DPP_CACHE_MB: String(cache), DPP_DATA_DIR: folder });
    const query = `bandwidth=${BANDWIDTH}${k > 10 ? `&maxK=${k}` : ''}`;
    const preparing = await secondsOf(() => server.upload('images', file, query));
    const { samples } = await server.sample({ dataset: 'images', k, count: slates / 10, seed: 1 });
    drawn.add(JSON.stringify(samples));
    const drawing = await secondsOf(async () => {
      for (let seed = 0; seed < slates; seed++) await server.sample({ dataset: 'images', k, seed });
    });
    const peak = server.peakBytes();
    const state = stateBytes(folder);
    const target = cache * 2 ** 20 > bytes ? 1.3 * bytes + (k > 10 ? state : 0) + 400e6 : 1e9;
    const times = [duration(preparing), duration(drawing / slates)];
    const verdict = [`≤ ${megabytes(target)}`, peak <= target ? 'met' : 'missed'];
    row(rounded(count), k, megabytes(bytes), megabytes(state), cache, ...times, megabytes(peak), ...verdict);
    await server.stop();
    rmSync(folder, { recursive: true });
  }
  if (drawn.size > 1) throw new Error('One seed gave different slates in memory and from disk.');
  rmSync(file);
}
console.log('\nOne seed gave the same slates in memory and from disk.');
