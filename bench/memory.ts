// The server's peak memory on very large datasets, with their vectors in memory and streamed from disk.
import { rmSync } from 'node:fs';
import { BANDWIDTH, fashionRow, PIXELS } from './support/fashion.js';
import { duration, megabytes, rounded, secondsOf, table } from './support/figures.js';
import { startServer } from './support/server.js';
import { saveNpy } from './support/vectors.js';

const row = table(
  'images',
  'vectors',
  '`DPP_CACHE_MB`',
  'upload and preparation',
  'a slate of 10 over HTTP',
  'peak memory',
  'target',
  '',
);
for (const [count, caches] of [
  [1_000_000, [8192, 512]],
  [1_400_000, [8192]],
] as const) {
  const file = saveNpy(count, PIXELS, fashionRow);
  const bytes = count * PIXELS * 4;
  const drawn = new Set<string>();
  for (const cache of caches) {
    const server = await startServer({ DPP_CACHE_MB: String(cache) });
    const preparing = await secondsOf(() => server.upload('images', file, `bandwidth=${BANDWIDTH}`));
    const { samples } = await server.sample({ dataset: 'images', k: 10, count: 100, seed: 1 });
    drawn.add(JSON.stringify(samples));
    const drawing = await secondsOf(async () => {
      for (let seed = 0; seed < 1000; seed++) await server.sample({ dataset: 'images', k: 10, seed });
    });
    const peak = server.peakBytes();
    const target = cache * 2 ** 20 > bytes ? 1.25 * bytes + 500e6 : 1e9;
    const verdict = [`≤ ${megabytes(target)}`, peak <= target ? 'met' : 'missed'];
    row(
      rounded(count),
      megabytes(bytes),
      cache,
      duration(preparing),
      duration(drawing / 1000),
      megabytes(peak),
      ...verdict,
    );
    await server.stop();
  }
  if (drawn.size > 1) throw new Error('One seed gave different slates in memory and from disk.');
  rmSync(file);
}
console.log('\nOne seed gave the same 100 slates in memory and from disk.');
