// A catalogue that changes while it serves, through the real server. `--small` is a quick check that it runs.
import { closeSync, openSync, rmSync, writeSync } from 'node:fs';
import { Agent } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { against, duration, median, rounded, secondsOf, table } from './support/figures.js';
import { startServer } from './support/server.js';
import { gaussianRows, temporaryFolder } from './support/vectors.js';

const SMALL = process.argv.includes('--small');
const SIZES = SMALL ? [5000, 20_000] : [100_000, 1_000_000];
const SPAN_MS = SMALL ? 300 : 3000;
const DIMENSIONS = 128;
const K = 10;
const BATCH = 1000;
const CLIENTS = 4;
const WRITES_A_SECOND = 100;

// Formatting every number afresh would take longer than the benchmark, so a vector is a row of ready-made pieces.
const PIECE = 4;
const PIECES = Array.from({ length: 2 ** 16 }, (_, seed) => {
  const values = new Float32Array(PIECE);
  gaussianRows(seed)(0, values);
  return Array.from(values, (value) => value.toFixed(2)).join();
});
const vectorText = (): string =>
  Array.from({ length: DIMENSIONS / PIECE }, () => PIECES[Math.floor(Math.random() * PIECES.length)]).join();

/** Prices are the numbers below `count`, in scattered order. */
const priceOf = (id: number, count: number): number => (id * 7919) % count;
const fieldsOf = (id: number, count: number): string =>
  `"vector":[${vectorText()}],"metadata":{"price":${priceOf(id, count)}}`;
const lines = (from: number, length: number, count: number): string =>
  Array.from({ length }, (_, at) => `{"id":"${from + at}",${fieldsOf(from + at, count)}}\n`).join('');

function saveItems(count: number): string {
  const path = join(temporaryFolder(), 'items.ndjson');
  const file = openSync(path, 'w');
  for (let from = 0; from < count; from += BATCH) writeSync(file, lines(from, BATCH, count));
  closeSync(file);
  return path;
}

async function medianSeconds(work: (index: number) => Promise<unknown>, calls = SMALL ? 30 : 300): Promise<number> {
  const seconds: number[] = [];
  for (let index = 0; index < calls; index++) seconds.push(await secondsOf(() => work(index)));
  return median(seconds.slice(calls / 5));
}

/** Calls a second, of clients that each wait for their answer. */
async function rateOf(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  let calls = 0;
  const client = async (): Promise<void> => {
    for (; performance.now() - started < SPAN_MS; calls++) await work();
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  return (1000 * calls) / (performance.now() - started);
}

async function rateBeside(work: () => Promise<unknown>, write: () => Promise<unknown>): Promise<number> {
  const writer = async (): Promise<void> => {
    const started = performance.now();
    const writes: Promise<unknown>[] = [];
    while (writes.length < (SPAN_MS / 1000) * WRITES_A_SECOND) {
      await sleep(Math.max(0, started + (1000 * writes.length) / WRITES_A_SECOND - performance.now()));
      writes.push(write());
    }
    await Promise.all(writes);
  };
  return (await Promise.all([rateOf(work), writer()]))[0];
}

const row = table('kernel', 'items', 'what', 'measured', 'beside', 'ratio', 'target', '');

/** Returns the seconds of one upsert and the draw after it. */
async function measure(kernel: string, count: number, file: string): Promise<number> {
  const server = await startServer({ DPP_CACHE_MB: '2048' });
  const agent = new Agent({ keepAlive: true });
  async function write(method: string, path: string, body: string): Promise<void> {
    const answer = await server.send({ method, path: `/datasets/shop/items${path}`, body }, agent);
    if (answer.status !== 200) throw new Error(answer.body);
  }
  const draw = (fields: object = {}) => server.sample({ dataset: 'shop', k: K, ...fields });
  const report = (what: string, ours: number, theirs: number, target: number): void =>
    row(kernel, rounded(count), what, duration(ours), duration(theirs), ...against(ours / theirs, '≤', target));
  const reportRate = (what: string, ours: number, theirs: number): void =>
    row(
      kernel,
      rounded(count),
      what,
      `${rounded(ours)}/s`,
      `${rounded(theirs)}/s`,
      ...against(ours / theirs, '≥', 0.7),
    );
  let changed = 0;
  const upsert = (): Promise<void> => write('PUT', `/${changed}`, `{${fieldsOf(changed++, count)}}`);

  const upload = await secondsOf(() => server.upload('shop', file, `kernel=${kernel}`));
  await draw();
  await rateOf(draw);
  const quiet = await rateOf(draw);
  const plain = await medianSeconds(() => draw());

  const range = (from: number, length: number) => ({ filter: { price: { $gte: from, $lt: from + length } } });
  const first = await secondsOf(() => draw(range(count / 2, count / 2)));
  row(kernel, rounded(count), 'the first filter, which builds the index', duration(first));
  const half = await medianSeconds((index) => draw(range(index, count / 2)));
  report('a new filter that keeps half ÷ no filter', half, plain, 5);
  const ids = new Int32Array(count);
  for (let id = 0; id < count; id++) ids[priceOf(id, count)] = id;
  const listed = await medianSeconds((at) => draw({ candidates: Array.from(ids.subarray(at, at + 200), String) }));
  report('a new filter that keeps 200 ÷ 200 candidates', await medianSeconds((at) => draw(range(at, 200))), listed, 5);

  const pair = await medianSeconds(() => upsert().then(() => draw()), SMALL ? 30 : 150);
  // As for the quiet rate, the first span warms the compiler and starts the threads.
  await rateBeside(draw, upsert);
  reportRate(`draws beside ${WRITES_A_SECOND} writes a second ÷ alone`, await rateBeside(draw, upsert), quiet);

  const batches: number[] = [];
  while (changed < count / 10 || batches.length === 0) {
    const length = batches.length > 0 ? Math.min(BATCH, count / 10 - changed) : BATCH;
    const body = lines(changed, length, count);
    changed += length;
    // The draw is counted, since it is what scores the new items.
    batches.push((await secondsOf(() => write('POST', '', body).then(() => draw()))) / length);
  }
  report('an item of a batch and its draw ÷ of an upload', median(batches), upload / count, 3);
  await rateOf(draw);
  reportRate('draws with 10% changed ÷ none', await rateOf(draw), quiet);
  const { plan } = await draw({ explain: true });
  row(kernel, rounded(count), 'the strategy with 10% changed', plan?.strategy ?? '');
  agent.destroy();
  await server.stop();
  return pair;
}

const pairs: Record<string, number[]> = { rbf: [], cosine: [] };
for (const count of SIZES) {
  const file = saveItems(count);
  for (const [kernel, seconds] of Object.entries(pairs)) seconds.push(await measure(kernel, count, file));
  rmSync(file);
}
for (const [kernel, [smaller, larger]] of Object.entries(pairs)) {
  const what = `an upsert and its draw ÷ at ${rounded(SIZES[0])}`;
  row(kernel, rounded(SIZES[1]), what, duration(larger), duration(smaller), ...against(larger / smaller, '≤', 2));
}
