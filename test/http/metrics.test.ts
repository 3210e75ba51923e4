import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { DppError } from '../../src/errors.js';
import { circle, startApp, type TestApp } from '../support/app.js';

let server: TestApp;
beforeAll(async () => {
  server = await startApp();
  await server.put('ring', circle(40));
});
afterAll(() => server.close());

async function scrape() {
  const lines = (await server.get('/metrics')).body.split('\n').filter((line) => /^\w/.test(line));
  return Object.fromEntries(lines.map((line) => line.split(' ')).map(([name, value]) => [name, Number(value)]));
}

test('the metrics count what was served', async () => {
  const { body } = await server.sample({ dataset: 'ring', k: 3, count: 5, method: 'vfx' });
  await server.get('/datasets/absent');
  await server.get('/no/such/route');
  vi.spyOn(server.datasets, 'answer').mockRejectedValueOnce(new DppError('bound_violated', 'Too high.'));
  await server.sample({});

  await scrape();
  const metrics = await scrape();
  const stats = server.datasets.stats();
  expect(metrics).toMatchObject({
    'dpp_request_duration_seconds_count{route="/sample",method="POST",status="200"}': 1,
    'dpp_request_duration_seconds_count{route="/datasets/:name",method="GET",status="404"}': 1,
    'dpp_request_duration_seconds_count{route="unknown",method="GET",status="404"}': 1,
    'dpp_sample_duration_seconds_count{method="vfx"}': 1,
    'dpp_trials_per_slate_count{method="vfx"}': 5,
    'dpp_trials_per_slate_sum{method="vfx"}': body.samples.reduce((sum, { trials }) => sum + trials, 0),
    'dpp_errors_total{code="dataset_not_found"}': 1,
    dpp_bound_violations_total: 1,
    dpp_cache_hits_total: stats.cacheHits,
    dpp_cache_misses_total: stats.cacheMisses,
    dpp_cache_bytes: stats.cacheBytes,
    dpp_queue_depth: 0,
    dpp_preparations_total: 1,
    dpp_preparation_seconds_total: stats.preparationSeconds,
  });
  expect(metrics.process_resident_memory_bytes).toBeGreaterThan(stats.cacheBytes);
});

test('the metrics count committed writes to items, and neither refused nor empty ones', async () => {
  await server.put('live', circle(4));
  await server.request('POST', '/datasets/live/items', circle(6));
  await server.request('POST', '/datasets/live/items/delete', { ids: ['p0', 'absent'] });
  await server.request('DELETE', '/datasets/live/items/absent');
  await server.request('PUT', '/datasets/live/items/short', { vector: [1] });
  expect(await scrape()).toMatchObject({
    dpp_item_writes_total: 2,
    dpp_written_items_total: 7,
    dpp_compactions_total: 0,
  });
});

test("a request's id is in its response and its log line, and is the caller's when that is plain", async () => {
  const idFor = async (given) => {
    const { headers } = await server.request('GET', '/datasets/absent', undefined, { 'x-request-id': given });
    expect(server.logs.at(-1)).toMatchObject({ reqId: headers['x-request-id'], status: 404 });
    return headers['x-request-id'];
  };
  expect(await idFor('trace-7')).toBe('trace-7');
  const made = [await idFor('two "words"'), await idFor('x'.repeat(200))];
  expect(made).toEqual([expect.stringMatching(/^\w+-\d+$/), expect.stringMatching(/^\w+-\d+$/)]);
  expect(made[0]).not.toBe(made[1]);
});

test('CORS is off unless it is configured', async () => {
  const { headers } = await server.request('GET', '/datasets', undefined, { origin: 'https://shop.example' });
  expect(headers).not.toHaveProperty('access-control-allow-origin');
});

test('every change is logged, whatever its method, and reads and draws are not', async () => {
  const before = server.logs.length;
  const changes = [
    ['PUT', '/datasets/logged?wait=true', circle(5)],
    ['POST', '/datasets/logged/items', circle(6)],
    ['PATCH', '/datasets/logged/items/p0', { quality: 2 }],
    ['POST', '/datasets/logged/items/delete', { ids: ['p1'] }],
    ['PATCH', '/datasets/logged?wait=true', { ridge: 0.1 }],
    ['DELETE', '/datasets/logged'],
  ];
  await server.get('/datasets');
  await server.sample({ dataset: 'ring', k: 1 });
  for (const [method, url, body] of changes) await server.request(method, url, body);
  const lines = server.logs.slice(before).filter(({ msg }) => msg === 'request');
  expect(lines).toMatchObject(changes.map(([method, url]) => ({ method, path: url.split('?')[0] })));
});
