// Small draws at a steady rate, beside one heavy request that is sent again and again. Needs wrk.
//   npm run bench:fairness -- [--seconds 10] [--only text]
import { appendFileSync, createReadStream } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { against, duration, table } from './support/figures.js';
import { heavyCalls } from './support/heavy.js';
import { type Call, startServer } from './support/server.js';
import { gaussianRows, saveNpy, temporaryFolder } from './support/vectors.js';
import { latencyAt } from './support/wrk.js';

const [ITEMS, DIMENSIONS, RATE, SLOWEST] = [50_000, 64, 1000, 0.15];
const { values } = parseArgs({ options: { seconds: { type: 'string', default: '10' }, only: { type: 'string' } } });
const seconds = Number(values.seconds);

const file = join(temporaryFolder(), 'shop.ndjson');
const rows = gaussianRows(1);
const vector = new Float32Array(DIMENSIONS);
for (let id = 0; id < ITEMS; id++) {
  rows(id, vector);
  const metadata = { price: id % 100, text: 'x'.repeat(1400) };
  appendFileSync(file, `${JSON.stringify({ id, vector: Array.from(vector), metadata })}\n`);
}
const large = saveNpy(100_000, 128, gaussianRows(2));
const server = await startServer();
await server.upload('shop', file, 'maxK=10');
await server.upload('small', large, 'kernel=cosine');
const measure = (span = seconds) => latencyAt(`${server.url}/sample?dataset=small&k=10`, RATE, span);

const heavy: Record<string, () => Call> = {
  ...Object.fromEntries(
    Object.entries(heavyCalls('shop', ITEMS, DIMENSIONS)).map(([name, call]) => [name, () => call]),
  ),
  'an upload and its preparation': () => ({
    method: 'PUT',
    path: '/datasets/other?wait=true&landmarks=1024',
    body: createReadStream(large),
  }),
};

await measure(2);
const quiet = await measure();
const row = table('beside', 'it takes', 'p99 of small draws', '÷ quiet', 'target', '', 'slowest', 'target', '');
row('nothing', '', duration(quiet.p99), '', '', '', duration(quiet.slowest));
for (const [name, call] of Object.entries(heavy)) {
  if (!name.includes(values.only ?? '')) continue;
  let measuring = true;
  let answered = 0;
  const started = performance.now();
  const sending = (async () => {
    for (; measuring; answered++) {
      const { status, body } = await server.send(call());
      if (status >= 300 && status !== 503) throw new Error(`${name}: ${body}`);
    }
  })();
  const [{ p99, slowest }] = await Promise.all([
    measure().finally(() => {
      measuring = false;
    }),
    sending,
  ]);
  const each = duration((performance.now() - started) / 1000 / answered);
  const longest = [duration(slowest), `≤ ${duration(SLOWEST)}`, slowest <= SLOWEST ? 'met' : 'missed'];
  row(name, each, duration(p99), ...against(p99 / quiet.p99, '≤', 5), ...longest);
}
await server.stop();
