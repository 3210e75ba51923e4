// Batches, large bodies, large answers and diverted draws all give what a plain request gives.
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { Lanes } from '../../src/datasets/draws/lanes.js';
import { startApp } from '../support/app.js';
import { gaussians } from '../support/catalogue.js';

const vectors = gaussians(3000, 8);
let server: Awaited<ReturnType<typeof startApp>>;
beforeAll(async () => {
  server = await startApp({ workers: 2, limits: { workSeconds: 2 } });
  const items = vectors.map((vector, row) => ({ id: `é${row}`, vector, metadata: { tag: row % 7 } }));
  await server.put('shop', items, { maxK: 8 });
  await server.put('flat', items, { kernel: 'cosine' });
});
afterAll(() => server.close());

const batch = (requests) => server.request('POST', '/sample/batch', { requests });
const padded = (body) => JSON.stringify(body) + ' '.repeat(200_000);
const mixed = [
  { dataset: 'shop', k: 4 },
  { dataset: 'flat', k: 3, withProbabilities: true, withMetadata: true },
  { dataset: 'shop', k: 3, filter: { tag: 2 }, exclude: ['é2'] },
  { dataset: 'flat', k: 9 },
  { dataset: 'shop', k: 2, count: 3000, withMetadata: true },
  { items: vectors.slice(0, 9), k: 2 },
  { dataset: 'absent', k: 1 },
  { dataset: 'shop', divrsity: 1 },
  { dataset: 'shop', k: 1, include: ['nobody'] },
  { dataset: 'shop' },
  { dataset: 'flat', k: 4, query: vectors[1], withScores: true, exclude: ['é1'] },
  { dataset: 'shop', k: 4, like: ['é5'], method: 'sequential', filter: { tag: { $gt: 2 } }, withProbabilities: true },
  { dataset: 'flat', k: 4, query: [1, 2] },
].map((request, seed) => ({ ...request, seed }));

test('each result of a batch is what /sample gives, an answer or a problem', async () => {
  const requests = [
    ...mixed,
    ...Array.from({ length: 300 }, (_, seed) => ({ ...mixed[[0, 1, 2, 10, 11][seed % 5]], seed })),
  ];
  const { status, body } = await batch(requests);
  expect(status).toBe(200);
  expect(body.results.slice(0, mixed.length).map((result) => result.status)).toEqual([
    ...[undefined, undefined, undefined, 422, undefined, undefined, 404, 400, 422, 400, undefined, undefined, 400],
  ]);
  for (const [at, request] of requests.entries()) expect(body.results[at]).toEqual((await server.sample(request)).body);
});

test('a batch may be empty, and has a limit on its length and its work', async () => {
  expect((await batch([])).body).toEqual({ results: [] });
  expect((await batch(Array(1001).fill(mixed[0]))).body.detail).toMatch(/1001 entries. The limit is 1000/);
  expect((await server.request('POST', '/sample/batch', [mixed[0]])).status).toBe(400);

  const strict = await startApp({ limits: { workSeconds: 0.01 } });
  const { body } = await strict.request('POST', '/sample/batch', {
    requests: Array(200).fill({ items: vectors.slice(0, 9), k: 2, count: 500 }),
  });
  await strict.close();
  expect(body.results[0].samples).toHaveLength(500);
  expect(body.results.at(-1)).toMatchObject({ code: 'too_expensive', detail: expect.stringMatching(/another/) });
});

test('a large body is parsed elsewhere, with the same answers and errors', async () => {
  const parse = vi.spyOn(JSON, 'parse');
  for (const request of mixed) {
    expect((await server.sample(padded(request))).body).toEqual((await server.sample(request)).body);
  }
  expect((await server.sample(`${padded(mixed[0])}}`)).body.detail).toMatch(/not valid JSON/);
  expect(parse.mock.calls.filter(([text]) => text.endsWith('   '))).toEqual([]);
  parse.mockRestore();
});

test('a saturated event loop hands cheap draws to other threads, and the slates stay the same', async () => {
  const requests = Array.from({ length: 600 }, (_, seed) => ({
    dataset: 'shop',
    k: seed % 50 ? 8 : 7,
    count: 3,
    seed,
  }));
  const expected = [];
  for (const request of requests) expected.push(await server.datasets.sample(request));

  const groups = vi.spyOn(Lanes.prototype, 'runGroup');
  for (const end = performance.now() + 300; performance.now() < end; );
  expect(await Promise.all(requests.map((request) => server.datasets.sample(request)))).toEqual(expected);
  expect(groups.mock.calls.some(([{ calls }, lane]) => lane === 'quick' && calls.length > 1)).toBe(true);
  groups.mockRestore();
});

test('an evaluation gives a drawn slate its logged probability, whatever the size of its body', async () => {
  const request = mixed[11];
  const [{ items, logProbability }] = (await server.sample(request)).body.samples;
  const asked = { ...request, slates: [items.map(({ id }) => id), ['é5', 'é1', 'é2', 'é3']] };
  const { body } = await server.request('POST', '/evaluate', asked);
  expect(body.slates.map((slate) => slate.logProbability)).toEqual([expect.closeTo(logProbability, 9), null]);
  expect((await server.request('POST', '/evaluate', padded(asked))).body).toEqual(body);
});
