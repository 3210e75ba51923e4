// One slate of 10 a request, from 100,000 × 128, beside the same server's /healthz. Needs wrk.
import { createReadStream } from 'node:fs';
import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { BANDWIDTH, fashionRow, PIXELS } from './support/fashion.js';
import { against, duration, rounded, table } from './support/figures.js';
import { startServer } from './support/server.js';
import { gaussianRows, saveNpy } from './support/vectors.js';
import { requestsPerSecond } from './support/wrk.js';

const server = await startServer();
const file = saveNpy(100_000, 128, gaussianRows(1));
const kernels = { cosine: 0.25, rbf: 0.15 };
for (const kernel of Object.keys(kernels)) await server.upload(kernel, file, `kernel=${kernel}`);
const pathOf = (kernel: string): string => `/sample?dataset=${kernel}&k=10`;

const rateOf = (path: string): Promise<number> => requestsPerSecond(server.url + path);

/** Sends at a fixed rate, which wrk cannot, and times each request from when it was due. */
async function p99Of(path: string, rate: number, seconds: number): Promise<number> {
  const agent = new Agent({ keepAlive: true, maxSockets: 64 });
  const latencies: Promise<number>[] = [];
  const started = performance.now();
  while (latencies.length < rate * seconds) {
    await sleep(1);
    while (started + (1000 * latencies.length) / rate <= performance.now()) {
      const due = started + (1000 * latencies.length) / rate;
      const answered = server.send({ method: 'GET', path }, agent);
      latencies.push(answered.then(({ status }) => (status === 200 ? performance.now() - due : Infinity)));
    }
  }
  const sorted = Float64Array.from(await Promise.all(latencies)).sort();
  agent.destroy();
  return sorted[Math.floor(0.99 * sorted.length)] / 1000;
}

async function whilePreparing<T>(other: string, measure: () => Promise<T>): Promise<T> {
  await server.send({
    method: 'PUT',
    path: `/datasets/other?bandwidth=${BANDWIDTH}&landmarks=2048`,
    body: createReadStream(other),
  });
  const result = await measure();
  const { body } = await server.send({ method: 'GET', path: '/datasets/other' });
  if (JSON.parse(body).status !== 'preparing') throw new Error('The preparation ended before the measurement did.');
  await server.send({ method: 'DELETE', path: '/datasets/other' });
  return result;
}

const row = table('work', 'this service', 'beside', 'ratio', 'target', '');
const other = saveNpy(140_000, PIXELS, fashionRow);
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
  await p99Of(path, rate / 2, 2);
  const calm = await p99Of(path, rate / 2, 8);
  const busy = await whilePreparing(other, () => p99Of(path, rate / 2, 8));
  row(
    'p99 at half that rate, during a preparation',
    duration(busy),
    `without: ${duration(calm)}`,
    ...against(busy / calm, '≤', 5),
  );
}
await server.stop();
