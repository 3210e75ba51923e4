// Reports the stamps of a dataset's items, then gives them all the next stamp, again and again, until it is killed.
// Every few writes call for a compaction.
import { writeSync } from 'node:fs';
import { Readable } from 'node:stream';
import { openDatasets } from '../../../dist/datasets/open.js';
import { DEFAULT_LIMITS } from '../../../dist/limits.js';

const say = (event) => writeSync(1, `${JSON.stringify(event)}\n`);
const service = await openDatasets({
  dataDir: process.argv[2],
  cacheBytes: 2 ** 26,
  limits: DEFAULT_LIMITS,
  workers: 1,
});

function stamped(stamp) {
  const items = Array.from({ length: 300 }, (_, id) => ({ id, vector: [stamp, id] }));
  return Readable.from([Buffer.from(JSON.stringify(items))]);
}

if ((await service.list()).length === 0)
  await (await service.register('shop', stamped(0), { kernel: 'linear' })).ready();
const { items } = await service.items('shop', 0, 1000);
const found = [...new Set(items.map(({ vector }) => vector[0]))];
say({ found, revision: (await service.describe('shop')).revision });

for (let stamp = found[0] + 1; ; stamp++) {
  say({ acknowledged: stamp, revision: (await service.upsertItems('shop', stamped(stamp), {})).revision });
}
