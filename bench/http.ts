// One slate of 10 a request, from 100,000 × 128, beside the same server's /healthz. Needs wrk.
import { createReadStream } from 'node:fs';
import { BANDWIDTH, fashionRow, PIXELS } from './support/fashion.js';
import { against, duration, rounded, table } from './support/figures.js';
import { startServer } from './support/server.js';
import { gaussianRows, saveNpy } from './support/vectors.js';
import { latencyAt, requestsPerSecond } from './support/wrk.js';

const server = await startServer();
const file = saveNpy(100_000, 128, gaussianRows(1));
const kernels = { cosine: 0.3, rbf: 0.15 };
for (const kernel of Object.keys(kernels)) await server.upload(kernel, file, `kernel=${kernel}`);
const pathOf = (kernel: string): string => `/sample?dataset=${kernel}&k=10`;

const rateOf = (path: string): Promise<number> => requestsPerSecond(server.url + path);

async function whilePreparing<T>(other: string, measure: () => Promise<T>): Promise<T> {
  await server.send({
    method: 'PUT',
    path: `/datasets/other?bandwidth=${BANDWIDTH}&landmarks=512`,
    body: createReadStream(other),
  });
  const result = await measure();
  const { body } = await server.send({ method: 'GET', path: '/datasets/other' });
  if (JSON.parse(body).status !== 'preparing') throw new Error('The preparation ended before the measurement did.');
  await server.send({ method: 'DELETE', path: '/datasets/other' });
  return result;
}

const row = table('work', 'this service', 'beside', 'ratio', 'target', '');
const other = saveNpy(420_000, PIXELS, fashionRow);
const health = await rateOf('/healthz');
for (const [kernel, target] of Object.entries(kernels)) {
  const path = pathOf(kernel);
  const rate = await rateOf(path);
  row(
    `\`${kernel}\`, requests a second`,
    rounded(rate),
    `\`/healthz\`: ${rounded(health)}`,
    ...against(rate / health, '≥', target),
  );
  const calm = await latencyAt(server.url + path, rate / 2, 8);
  const busy = await whilePreparing(other, () => latencyAt(server.url + path, rate / 2, 8));
  const [during, without] = [busy, calm].map(({ p99, rate }) => `${duration(p99)} at ${rounded(rate)} a second`);
  row(
    'p99 at half that rate, during a preparation',
    during,
    `without: ${without}`,
    ...against(busy.p99 / calm.p99, '≤', 5),
  );
}
await server.stop();
