// Requests with a `query`, over HTTP: one beside numpy's scan, and a batch beside the same requests one by one.
// With --small it only shows that it works. DPP_KERNELS is passed on to the server.
import assert from 'node:assert/strict';
import { against, duration, median, rounded, secondsOf, table } from './support/figures.js';
import { numpy } from './support/peers.js';
import { startServer } from './support/server.js';
import { gaussianRows, saveNpy } from './support/vectors.js';

const [MANY, FEW, BATCH] = process.argv.includes('--small') ? [20_000, 10_000, 100] : [1_000_000, 100_000, 1000];
const DIMENSIONS = 128;
const POOL = 200;

const draw = gaussianRows(2);
const queries = Array.from({ length: BATCH }, (_, i) => {
  const query = new Float32Array(DIMENSIONS);
  draw(i, query);
  return Array.from(query, (value) => Number(value.toPrecision(8)));
});
const requestsFor = (dataset: string) =>
  queries.map((query, seed) => ({ dataset, query, metric: 'dot', pool: POOL, k: 10, seed }));

const server = await startServer({ DPP_KERNELS: process.env.DPP_KERNELS ?? 'auto' });
const row = table('work', 'this service', 'beside', 'times faster', 'target', '');

async function register(name: string, count: number): Promise<string> {
  const file = saveNpy(count, DIMENSIONS, gaussianRows(1));
  await server.upload(name, file, 'kernel=cosine');
  return file;
}

async function besideNumpy(): Promise<void> {
  const file = await register('many', MANY);
  const requests = requestsFor('many').slice(0, 300);
  const times: number[] = [];
  for (const request of requests) times.push(await secondsOf(() => server.sample(request)));
  const peer = numpy<{ seconds: number; rows: number[] }>({ task: 'scan', file, query: queries[0], pool: POOL });
  const { items } = (await server.sample({ ...requests[0], diversity: 0 })).samples[0];
  assert.deepEqual(
    items.map(({ id }) => Number(id)),
    peer.rows.slice(0, 10),
  );
  const work = `a slate of 10 from the best ${POOL} of ${rounded(MANY)} × ${DIMENSIONS}`;
  const beside = `numpy's scan and selection: ${duration(peer.seconds)}`;
  row(work, duration(median(times)), beside, ...against(peer.seconds / median(times), '≥', 2));
  row('the first of them, which builds the sketch', duration(times[0]));
}

async function batched(): Promise<void> {
  await register('few', FEW);
  const requests = requestsFor('few');
  const body = JSON.stringify({ requests });
  const together: number[] = [];
  const apart: number[] = [];
  for (let run = 0; run < 5; run++) {
    let results: unknown;
    const answers: unknown[] = [];
    const batch = async () => {
      results = JSON.parse((await server.send({ method: 'POST', path: '/sample/batch', body })).body).results;
    };
    const oneByOne = async () => {
      for (const request of requests) answers.push(await server.sample(request));
    };
    together.push(await secondsOf(batch));
    apart.push(await secondsOf(oneByOne));
    assert.deepEqual(results, answers);
  }
  row(
    `a batch of ${rounded(BATCH)} such requests over ${rounded(FEW)} × ${DIMENSIONS}`,
    duration(median(together)),
    `one by one: ${duration(median(apart))}`,
    ...against(median(apart) / median(together), '≥', 4),
  );
}

await batched();
await besideNumpy();
await server.stop();
