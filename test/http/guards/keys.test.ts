import { afterAll, beforeAll, expect, test } from 'vitest';
import { circle, startApp, type TestApp } from '../../support/app.js';

const apiKey = 'write-secret';
const readKey = 'read-secret';
const bearer = (key) => ({ authorization: `Bearer ${key}` });

let server: TestApp;
beforeAll(async () => {
  server = await startApp({ apiKey, readKey, logLevel: 'debug', corsOrigins: ['https://shop.example'] });
  await server.put('ring', circle(6));
});
afterAll(() => server.close());

test.each([
  ['GET', '/datasets', undefined, 200, 200],
  ['HEAD', '/datasets/ring', undefined, 200, 200],
  ['GET', '/datasets/ring/items', undefined, 200, 200],
  ['GET', '/datasets/ring/items/p0', undefined, 200, 200],
  ['GET', '/datasets/ring/items/a/b', undefined, 404, 404],
  ['GET', '/sample?dataset=ring&k=2', undefined, 200, 200],
  ['POST', '/sample', { dataset: 'ring', k: 2 }, 200, 200],
  ['GET', '/metrics', undefined, 200, 200],
  ['PUT', '/datasets/new?wait=true', circle(3), 403, 201],
  ['DELETE', '/datasets/new', undefined, 403, 204],
])('%s %s needs a key', async (method, url, body, withRead, withWrite) => {
  const statuses = [];
  for (const headers of [{}, bearer('write-secre'), bearer(readKey), bearer(apiKey)]) {
    statuses.push((await server.app.inject({ method, url, headers, payload: body })).statusCode);
  }
  expect(statuses).toEqual([401, 401, withRead, withWrite]);
});

test('the probes are the only documented routes that are open, and the document says so', async () => {
  const open = [];
  for (const [path, operations] of Object.entries(server.app.swagger().paths)) {
    for (const [method, { security }] of Object.entries(operations)) {
      const { status } = await server.request(method, path.replace(/{\w+}/g, 'x'), undefined, {});
      expect(security?.length === 0, path).toBe(status !== 401);
      if (status !== 401) open.push(path);
    }
  }
  expect(open).toEqual(['/healthz', '/readyz']);
});

test.each(['/docs', '/docs/static/swagger-ui.css', '/openapi.json'])('%s needs no key', async (url) => {
  expect((await server.request('GET', url, undefined, {})).status).toBe(200);
});

test('a refusal says how to send a key, and the scheme is read in any case', async () => {
  const { headers, body } = await server.request('GET', '/datasets', undefined, { authorization: apiKey });
  expect([headers['www-authenticate'], body.code]).toEqual(['Bearer', 'unauthorized']);
  expect(body.detail).toContain('Authorization: Bearer');
  expect((await server.request('GET', '/datasets', undefined, { authorization: `bearer ${apiKey}` })).status).toBe(200);
});

test('no key reaches the log or the metrics, even from a query', async () => {
  await server.get(`/datasets?api_key=${apiKey}`);
  await server.request('GET', '/datasets', undefined, bearer(readKey));
  expect(server.logs).toContainEqual(expect.objectContaining({ path: '/datasets', status: 400 }));
  expect(JSON.stringify(server.logs) + (await server.get('/metrics')).body).not.toContain('secret');
});

test('CORS answers a listed origin, before the key is asked for and on errors too', async () => {
  const from = (origin, method) => server.request(method, '/datasets/ring', undefined, { origin });
  const preflight = await from('https://shop.example', 'OPTIONS');
  expect(preflight.status).toBe(204);
  expect(preflight.headers['access-control-allow-methods']).toContain('PUT');
  const refused = await from('https://shop.example', 'GET');
  expect([refused.status, refused.headers['access-control-allow-origin']]).toEqual([401, 'https://shop.example']);
  expect((await from('https://other.example', 'GET')).headers).not.toHaveProperty('access-control-allow-origin');
});
