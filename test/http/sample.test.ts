import { afterAll, beforeAll, expect, test } from 'vitest';
import { samples } from '../../src/http/schemas/sample-responses.js';
import { circle, idsOf, startApp, type TestApp } from '../support/app.js';

let server: TestApp;
beforeAll(async () => {
  server = await startApp();
  await server.put('ring', circle(12));
});
afterAll(() => server.close());

test('GET and POST give the same slates for the same seed', async () => {
  const post = await server.sample({ dataset: 'ring', k: 3, count: 4, seed: 0, withMetadata: true });
  const get = await server.get('/sample?dataset=ring&k=3&count=4&seed=0&withMetadata=true');
  expect(samples.parse(post.body)).toMatchObject({ dataset: 'ring', exact: true, seed: 0 });
  expect(post.body.samples.map(({ items }) => items.length)).toEqual([3, 3, 3, 3]);
  expect(get.body).toEqual(post.body);
  expect(get.headers['cache-control']).toBe('no-store');
});

test.each([undefined, 'application/json; charset=utf-8', 'text/plain', 'multipart/form-data', 'json', ''])(
  'the body is JSON when its Content-Type is %j',
  async (type) => {
    const headers = type === undefined ? {} : { 'content-type': type };
    expect(idsOf(await server.request('POST', '/sample', { dataset: 'ring', k: 2 }, headers))).toHaveLength(2);
  },
);

test('a slate that is impossible says how large one can be', async () => {
  await server.put('flat', circle(12), { kernel: 'linear' });
  const { body } = await server.sample({ dataset: 'flat', k: 3 });
  expect(body).toMatchObject({ status: 422, code: 'k_exceeds_rank', largestK: 2 });
});

test('successful probes and draws are not logged, and failures are', async () => {
  server.logs.length = 0;
  await server.get('/healthz');
  await server.get('/readyz');
  await server.sample({ dataset: 'ring', k: 2 });
  await server.sample({ dataset: 'absent', k: 2 });
  expect(server.logs.filter(({ reqId }) => reqId)).toMatchObject([
    { method: 'POST', path: '/sample', status: 404, code: 'dataset_not_found' },
  ]);
});

test('health checks are answered while a large request runs', async () => {
  const url = await server.listen();
  await server.put('large', circle(2000), { bandwidth: 0.02 });
  const start = performance.now();
  let end: number;
  const large = server.sample({ dataset: 'large', k: 20, count: 1000 }).finally(() => {
    end = performance.now();
  });
  const answered = [];
  while (end === undefined) {
    expect((await fetch(`${url}/healthz`)).status).toBe(200);
    answered.push(performance.now());
  }
  expect((await large).body.samples).toHaveLength(1000);
  // A draw on the event loop would leave one gap as long as the whole request.
  const gaps = answered.map((time, i) => time - (answered[i - 1] ?? start));
  expect(Math.max(...gaps)).toBeLessThan((end - start) / 2);
});

test('an integer too long for a double keeps its digits in metadata and matches by them in a filter', async () => {
  const items =
    '[{"vector":[0],"metadata":{"n":1234567890123456789}},{"vector":[1],"metadata":{"n":1234567890123456788}}]';
  await server.put('long', items);
  for (const source of ['"dataset":"long"', `"items":${items}`]) {
    const asked = `{${source},"k":2,"shortfall":"truncate","withMetadata":true,"filter":{"n":1234567890123456789}}`;
    const { body } = await server.sample(asked);
    expect(body.samples[0].items).toEqual([{ id: '0', metadata: { n: '1234567890123456789' } }]);
  }
});
