// The rate of a preparation's pass over Fashion-MNIST, beside OpenBLAS and on every core.
import type { Pool } from '../../dist/datasets/workers/pool.js';
import { runShard } from '../../dist/dpp/prepare.js';
import { backend } from '../../dist/linalg/backend.js';
import type { SharedItems } from '../../dist/store/items/load.js';
import { openItems } from '../../dist/store/items/table.js';
import { BANDWIDTH } from './fashion.js';
import { against, meanSeconds, median, rounded, secondsOf, type table } from './figures.js';
import { numpy } from './peers.js';

const rate = (perSecond: number): string => `${rounded(perSecond / 1e9)} GFLOP/s`;

export async function passRows(row: ReturnType<typeof table>, pool: Pool, shared: SharedItems): Promise<void> {
  const items = { shared };
  const step = await pool.run('begin', { items, options: { bandwidth: BANDWIDTH } });
  if (!('pass' in step) || step.pass.phase !== 'scoring') throw new Error('The preparation has no pass to time.');
  const { pass } = step;
  const shards = [...Array(pass.shards).keys()];
  const landmarks = pass.basis.landmarks.length;
  const flops = 2 * shared.count * landmarks * (shared.dimensions + pass.basis.directions);
  const alone = meanSeconds(() => shards.map((shard) => runShard(openItems(shared), pass, shard)), 1, 2);
  const passes = [];
  for (let run = 0; run < 3; run++) {
    passes.push(await secondsOf(() => Promise.all(shards.map((shard) => pool.run('shard', { items, pass, shard })))));
  }
  const blas = numpy<{ flops: number }>({ task: 'product' }).flops;
  row(
    `the pass over all items with ${landmarks} landmarks, one core, ${backend().name}`,
    rate(flops / alone),
    `OpenBLAS float64 product: ${rate(blas)}`,
    ...against(flops / alone / blas, '≥', 0.7),
  );
  const together = median(passes);
  row(`the same on ${pool.size} cores`, rate(flops / together), 'one core', ...against(alone / together, '≥', 1.7));
}
