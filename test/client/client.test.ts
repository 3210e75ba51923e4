import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { ConnectionError, DppClient, DppError } from '../../src/client/index.js';
import { circle, startApp, type TestApp } from '../support/app.js';
import { departed, standIn } from '../support/stand-in.js';

let server: TestApp;
let dpp: DppClient;
beforeAll(async () => {
  server = await startApp({ limits: { uploadBytes: 2 ** 20 } });
  dpp = new DppClient({ url: `${await server.listen()}/` });
});
afterAll(() => server.close());

test("a dataset's whole life, with the slates that a plain request gets", async () => {
  const phases = [];
  const uploaded = await dpp.upload('ring', circle(20), { ridge: 0.1 }, { onProgress: (state) => phases.push(state) });
  expect(uploaded).toMatchObject({ status: 'ready', items: 20, kernel: { ridge: 0.1 } });
  expect(phases[0]).toEqual({ phase: expect.any(String), progress: expect.any(Number) });
  expect(await dpp.list()).toContainEqual(await dpp.describe('ring'));
  expect(await dpp.items('ring', { offset: 18 })).toMatchObject({ total: 20, items: [{ id: 'p18' }, { id: 'p19' }] });

  const request = { dataset: 'ring', k: 4, seed: 0 };
  expect(await dpp.sample(request)).toEqual((await server.sample(request)).body);
  await dpp.delete('ring');
  await expect(dpp.describe('ring')).rejects.toMatchObject({ code: 'dataset_not_found' });
});

const json = JSON.stringify(circle(5));
test.each([
  ['text', () => json],
  ['bytes', () => Buffer.from(json)],
  ['blob', () => new Blob([json])],
  ['stream', () => new Blob([json]).stream()],
])('an upload may be %s', async (name, content) => {
  expect(await dpp.upload(name, content())).toMatchObject({ status: 'ready', items: 5 });
});

test('a replacement is waited for, and its failure is not hidden by the version that still serves', async () => {
  await dpp.upload('twice', circle(3));
  expect(await dpp.upload('twice', circle(4))).toMatchObject({ version: 2, items: 4 });
  const indefinite = '[[1,0.9,0.9],[0.9,1,-0.9],[0.9,-0.9,1]]';
  await expect(dpp.upload('twice', indefinite, { kernel: 'precomputed' })).rejects.toMatchObject({
    code: 'invalid_kernel',
  });
  expect(await dpp.upload('twice', circle(5))).toMatchObject({ version: 4, items: 5 });
});

test('wait: false returns before the preparation', async () => {
  expect(await dpp.upload('later', circle(3), { wait: false })).toMatchObject({ status: 'preparing' });
});

test('names and ids stay text in the path', async () => {
  const ids = ['a/b', '50%?#', 'Ünï 商品', '{name}', '$&', '0'];
  await dpp.upload(
    'odd',
    ids.map((id, i) => ({ id, vector: [i] })),
  );
  for (const id of ids) expect((await dpp.item('odd', id)).id).toBe(id);
  expect((await dpp.item('odd', 0)).id).toBe('0');
  await expect(dpp.item('odd', '..')).rejects.toThrow('".." cannot be');
  await expect(dpp.delete('x/../odd')).rejects.toMatchObject({ code: 'invalid_request' });
});

test('a refusal carries its code, its words and its extras', async () => {
  await dpp.upload('flat', circle(8), { kernel: 'linear' });
  const error = await dpp.sample({ dataset: 'flat', k: 5 }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(DppError);
  expect(error).toMatchObject({ code: 'k_exceeds_rank', extras: { largestK: 2 } });
  await expect(dpp.upload('big', new Uint8Array(2 ** 22))).rejects.toMatchObject({ code: 'too_large' });
});

test('the key is sent, a path prefix is kept, and Retry-After is read', async () => {
  const url = await standIn(({ headers, url }, response) => {
    const problem = { code: 'overloaded', detail: `${headers.authorization} ${url}` };
    response.writeHead(503, { 'retry-after': '7' }).end(JSON.stringify(problem));
  });
  await expect(new DppClient({ url: `${url}/dpp`, key: 'secret' }).list()).rejects.toMatchObject({
    message: 'Bearer secret /dpp/datasets',
    extras: { retryAfter: 7 },
  });
});

test.each([
  ['away', departed, 'the connection was refused'],
  ['a failing proxy', () => standIn((_, response) => response.writeHead(502).end('<h1>')), 'status 502'],
  ['silent', () => standIn((_, response) => response.end()), 'status 200'],
  ['a web site', () => standIn((_, response) => response.end('<h1>')), 'is not JSON'],
])('a server that is %s is a ConnectionError', async (_, start, words) => {
  const error = await new DppClient({ url: await start() }).list().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConnectionError);
  expect(error.message).toContain(words);
});

test("an abort rejects with the signal's reason", async () => {
  const silent = new DppClient({ url: await standIn(() => {}) });
  await expect(silent.list({ signal: AbortSignal.timeout(20) })).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('a bad URL or key is refused at once, without repeating the secret', () => {
  expect(() => new DppClient({ url: 'localhost:1' })).toThrow('The URL must be like');
  expect(() => new DppClient({ url: 'http://localhost:1', key: 'sec\nret' })).toThrow(/^The key must be one line/);
});

test('items are changed, exported and prepared again, and vectors may be typed arrays', async () => {
  const vector = Float32Array.of(1, 0.5);
  await dpp.upload('live', circle(6));
  expect(await dpp.upsert('live', [{ id: 'new', vector, metadata: { a: 1 } }])).toMatchObject({ added: 1, items: 7 });
  await dpp.patch('live', [{ id: 'new', metadata: { a: null, b: 2 } }]);
  expect(await dpp.remove('live', { ids: ['p0', 'absent'] })).toMatchObject({ removed: 1, missing: 1 });
  const { revision } = await dpp.remove('live', { filter: { index: { $gt: 3 } } });
  const { samples } = await dpp.sample({ dataset: 'live', k: 1, query: vector, diversity: 0, minRevision: revision });
  expect(samples[0].items).toEqual([{ id: 'new' }]);

  expect(await dpp.configure('live', { kernel: 'cosine' })).toMatchObject({ items: 4, kernel: { type: 'cosine' } });
  await dpp.upload('copy', await dpp.export('live'));
  expect(await dpp.item('copy', 'new')).toEqual({ id: 'new', vector: [1, 0.5], metadata: { b: 2 } });
});

test('a batch holds answers and errors, and an evaluation gives the logged probability', async () => {
  const request = { items: [Float64Array.of(0, 1), [1, 0], [1, 1]], k: 2, withProbabilities: true };
  const [answer, refusal] = await dpp.sampleBatch([request, { ...request, include: ['x', 'y'] }]);
  expect(refusal).toBeInstanceOf(DppError);
  expect(refusal).toMatchObject({ code: 'unknown_item', extras: { ids: ['x', 'y'] } });
  const [{ items, logProbability }] = answer.samples;
  const { slates } = await dpp.evaluate({ ...request, slates: [items.map(({ id }) => id)] });
  expect(slates[0].logProbability).toBeCloseTo(logProbability, 9);
});

test('with retries it waits as Retry-After says, for a 429 or 503 alone, and never resends a stream', async () => {
  const codes = ['rate_limited', 'invalid_request', 'overloaded', 'overloaded', 'overloaded'];
  const times = [];
  const url = await standIn((_, response) => {
    times.push(performance.now());
    response.writeHead(503, { 'retry-after': '1' }).end(JSON.stringify({ code: codes.shift(), detail: '' }));
  });
  const patient = new DppClient({ url, retries: 5 });
  await expect(patient.list()).rejects.toMatchObject({ code: 'invalid_request' });
  expect(times[1] - times[0]).toBeGreaterThan(990);
  await expect(patient.upload('a', new Blob(['1']).stream())).rejects.toMatchObject({ code: 'overloaded' });
  const stopper = new AbortController();
  const waiting = patient.list({ signal: stopper.signal });
  await vi.waitUntil(() => times.length === 4, 30_000);
  stopper.abort(new Error('Enough.'));
  await expect(waiting).rejects.toThrow('Enough.');
});

test('the export of a dataset with no items left is an empty stream', async () => {
  await dpp.upload('emptied', circle(3));
  await dpp.remove('emptied', { filter: {} });
  expect(await new Response(await dpp.export('emptied')).text()).toBe('');
});
