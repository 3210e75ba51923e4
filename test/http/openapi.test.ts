import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApp, type TestApp } from '../support/app.js';

const committed = JSON.parse(readFileSync(new URL('../../openapi/openapi.json', import.meta.url), 'utf8'));

let server: TestApp;
beforeAll(async () => {
  server = await startApp();
});
afterAll(() => server.close());

test('the committed document is current (npm run openapi writes it)', async () => {
  expect((await server.get('/openapi.json')).body).toEqual(committed);
});

test('every reference in it resolves', () => {
  const referenced = [...JSON.stringify(committed).matchAll(/"\$ref":"#\/components\/schemas\/(\w+)"/g)];
  expect(new Set(referenced.map(([, name]) => name))).toEqual(new Set(Object.keys(committed.components.schemas)));
});

test('every example in it works, with the upload first and the delete last', async () => {
  const order = ['put', 'get', 'post', 'delete'];
  const operations = Object.entries(committed.paths)
    .flatMap(([path, methods]) => Object.entries(methods).map(([method, rest]) => ({ path, method, ...rest })))
    .sort((a, b) => order.indexOf(a.method) - order.indexOf(b.method));
  expect(operations.length).toBeGreaterThan(8);

  for (const { path, method, parameters = [], requestBody, responses } of operations) {
    const given = parameters.filter(({ example }) => example !== undefined);
    const query = new URLSearchParams(given.filter((p) => p.in === 'query').map((p) => [p.name, p.example]));
    const url = `${path.replace(/{(\w+)}/g, (_, name) => given.find((p) => p.name === name).example)}?${query}`;
    for (const { value } of Object.values(requestBody?.content['application/json'].examples ?? { none: {} })) {
      const { status, body } = await server.request(method, url, value);
      expect(Object.keys(responses), `${method} ${url}: ${body.detail}`).toContain(String(status));
    }
  }
});

test('Swagger UI is served', async () => {
  expect((await server.get('/docs')).body).toContain('swagger-ui-bundle.js');
});
