// One and two replicas beside a single server, each with one worker thread, all on this machine with PostgreSQL and S3.
// Needs PostgreSQL and wrk. Usage: cluster.ts [items] [seconds]
import { setTimeout as sleep } from 'node:timers/promises';
import { startPostgres } from '../test/cluster/support/postgres.js';
import { startS3 } from '../test/cluster/support/s3.js';
import { duration, rounded, secondsOf, table } from './support/figures.js';
import { type Server, startServer } from './support/server.js';
import { gaussianRows, saveNpy } from './support/vectors.js';
import { requestsPerSecond } from './support/wrk.js';

const [items = 100_000, seconds = 6] = process.argv.slice(2).map(Number);
const file = saveNpy(items, 128, gaussianRows(1));
const KERNELS = ['cosine', 'rbf'];
/** By then every replica knows of a dataset. */
const SETTLE_MS = 2000;

/** Each server has a wrk of its own, so no load balancer takes a share of the cores. */
async function rateOf(servers: Server[], kernel: string): Promise<number> {
  await servers[0].upload(kernel, file, `kernel=${kernel}`);
  await sleep(SETTLE_MS);
  await Promise.all(servers.map((server) => server.sample({ dataset: kernel, k: 10 })));
  const rates = servers.map(({ url }) => requestsPerSecond(`${url}/sample?dataset=${kernel}&k=10`, seconds));
  return (await Promise.all(rates)).reduce((total, rate) => total + rate);
}

async function measure(count: number, settings: Record<string, string>): Promise<number[]> {
  const starting = Array.from({ length: count }, () => startServer({ DPP_WORKERS: '1', ...settings }));
  const servers = await Promise.all(starting);
  const figures: number[] = [];
  for (const kernel of KERNELS) figures.push(await rateOf(servers, kernel));
  // With this many landmarks, the pass is most of the work.
  figures.push(await secondsOf(() => servers[0].upload('large', file, 'landmarks=1024')));
  await Promise.all(servers.map((server) => server.stop()));
  return figures;
}

const postgres = await startPostgres();
const s3 = await startS3();
try {
  const rates = KERNELS.map((kernel) => `\`${kernel}\`, slates of 10 a second`);
  const row = table(`${rounded(items)} × 128`, ...rates, 'upload to ready, 1,024 landmarks');
  const single = await measure(1, {});
  const report = (label: string, figures: number[]): void => {
    const shown = (figure: number, at: number): string => (at < KERNELS.length ? rounded(figure) : duration(figure));
    row(label, ...figures.map((figure, at) => `${shown(figure, at)} (${(figure / single[at]).toFixed(2)}×)`));
  };
  report('a single server', single);
  for (const [at, label] of ['one replica', 'two replicas'].entries()) {
    const cluster = { ...s3.env, DPP_DATABASE_URL: await postgres.createDatabase(), DPP_SHARD_ITEMS: String(items) };
    report(label, await measure(at + 1, cluster));
  }
} finally {
  await s3.close();
  await postgres.remove();
}
