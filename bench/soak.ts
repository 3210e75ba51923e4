// Holds a server at twice its capacity, and checks its answers, its health and its memory.
//   npm run soak -- [--seconds 600]
import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { HEAVY, type Kind, REPLACEMENT, randomKind, UPLOADS } from './soak/mix.js';
import { startServer } from './support/server.js';

const OVERLOAD = 2;
const CAPACITY_CLIENTS = 16;
const MAX_IN_FLIGHT = 2000;
const SLOWEST_HEALTH_MS = 2000;
const MAX_MEMORY_GROWTH = 1.2;

const { values } = parseArgs({ options: { seconds: { type: 'string', default: '600' } } });
const seconds = Number(values.seconds);
if (!(seconds >= 10 && seconds <= 86_400)) throw new Error('--seconds must be from 10 to 86400.');

process.once('SIGINT', () => process.exit(130)).once('SIGTERM', () => process.exit(143));
const server = await startServer({ DPP_CACHE_MB: '128' });
const agent = new Agent({ keepAlive: true, maxFreeSockets: MAX_IN_FLIGHT });
let tally: Record<string, { right: number; shed: number; wrong: number }> = {};
const faults = new Set<string>();
let sent = 0;

async function send(kind: Kind, n: number = sent++): Promise<boolean> {
  const { status, body } = await server
    .send(kind.call(n), agent)
    .catch(({ message }) => ({ status: 0, body: message }));
  const outcome = status === kind.status ? 'right' : status === 503 ? 'shed' : 'wrong';
  tally[kind.name] ??= { right: 0, shed: 0, wrong: 0 };
  if (tally[kind.name][outcome]++ === 0 && outcome === 'wrong') faults.add(`${kind.name}: ${status} ${body}`);
  return outcome === 'right';
}

async function repeat(forSeconds: number, pauseMs: number, step: (n: number) => Promise<unknown>): Promise<void> {
  const end = performance.now() + forSeconds * 1000;
  for (let n = 0; performance.now() < end; n++) {
    await step(n);
    if (pauseMs > 0) await sleep(pauseMs);
  }
}

/** Right answers a second, to clients that each wait for one answer before they ask again. */
async function measureCapacity(forSeconds: number): Promise<number> {
  let answered = 0;
  const start = performance.now();
  const ask = async (): Promise<void> => {
    if (await send(randomKind())) answered++;
  };
  await Promise.all(Array.from({ length: CAPACITY_CLIENTS }, () => repeat(forSeconds, 0, ask)));
  return (answered * 1000) / (performance.now() - start);
}

/** Sends at `rate` whether or not answers come. Resolves with the rate that the bound on connections allowed. */
async function flood(rate: number): Promise<number> {
  const inFlight = new Set<Promise<unknown>>();
  const [start, sentBefore] = [performance.now(), sent];
  let due = 0;
  await repeat(seconds, 5, async () => {
    for (; due < ((performance.now() - start) * rate) / 1000; due++) {
      if (inFlight.size >= MAX_IN_FLIGHT) continue;
      const answer: Promise<unknown> = send(randomKind()).then(() => inFlight.delete(answer));
      inFlight.add(answer);
    }
  });
  await Promise.all(inFlight);
  return (sent - sentBefore) / seconds;
}

const healthMs: number[] = [];
async function checkHealth(): Promise<void> {
  const start = performance.now();
  const { status } = await server.send({ method: 'GET', path: '/healthz' });
  if (status !== 200) faults.add(`/healthz answered ${status}`);
  healthMs.push(performance.now() - start);
}

const residentMb: number[] = [];
async function readMemory(): Promise<void> {
  const { body } = await server.send({ method: 'GET', path: '/metrics' });
  residentMb.push(Number(/^process_resident_memory_bytes (\d+)/m.exec(body)?.[1]) / 2 ** 20);
}

const quantile = (list: number[], q: number): number =>
  Math.round(list.toSorted((a, b) => a - b)[Math.floor(q * (list.length - 1))]);

for (const upload of UPLOADS) {
  const { status, body } = await server.send(upload);
  if (status !== 201) throw new Error(`${upload.path} answered ${body}`);
}
await measureCapacity(2); // Warms the compiler and the threads.
const capacity = await measureCapacity(Math.min(10, seconds / 4));
console.log(`Capacity is ${capacity.toFixed(0)} requests a second. Sending ${OVERLOAD} times that for ${seconds} s.`);
tally = {};

const [rate] = await Promise.all([
  flood(OVERLOAD * capacity),
  repeat(seconds, 2000, (n) => send(REPLACEMENT, n)),
  repeat(seconds, 1000, (n) => send(HEAVY[n % HEAVY.length])),
  repeat(seconds, 100, checkHealth),
  repeat(seconds, 500, readMemory),
]);
agent.destroy();
const exitCode = await server.stop();

const quarters = [0, 1, 2, 3].map((i) =>
  quantile(residentMb.slice((i * residentMb.length) / 4, ((i + 1) * residentMb.length) / 4), 0.5),
);
console.table(tally);
console.log(`Sent ${rate.toFixed(0)} requests a second, ${(rate / capacity).toFixed(2)} times capacity.`);
const [median, p99, slowest] = [0.5, 0.99, 1].map((q) => quantile(healthMs, q));
console.log(`/healthz, ${healthMs.length} times: median ${median} ms, p99 ${p99} ms, slowest ${slowest} ms.`);
console.log(`Median resident memory in each quarter: ${quarters.join(', ')} MB.`);

if (rate < 0.9 * OVERLOAD * capacity) faults.add('requests piled up unanswered, so the full load was not sent');
if (slowest > SLOWEST_HEALTH_MS) faults.add(`/healthz took over ${SLOWEST_HEALTH_MS} ms`);
if (!(quarters[3] <= MAX_MEMORY_GROWTH * quarters[1])) faults.add('memory grew after the second quarter');
if (!tally[REPLACEMENT.name].right) faults.add('no replacement went through');
if (exitCode !== 0) faults.add(`the server exited with ${exitCode}`);
console.log(faults.size === 0 ? 'Passed.' : `Failed:\n  ${[...faults].join('\n  ')}`);
process.exitCode = faults.size === 0 ? 0 : 1;
