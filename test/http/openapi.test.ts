import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runExamples } from '../../scripts/run-examples.mjs';
import { REQUEST_EXAMPLES } from '../../src/http/examples.js';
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

/** The names and types in a value, without the values. */
function shapeOf(value) {
  if (Array.isArray(value)) return value.slice(0, 1).map(shapeOf);
  if (typeof value !== 'object' || value === null) return typeof value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, shapeOf(member)]));
}

test('every route has an example that works, and shows an answer like the real one', async () => {
  const answers = await runExamples(server.app, committed, Object.keys(REQUEST_EXAMPLES));
  const firsts = answers.filter(({ operationId }, at) => operationId !== answers[at - 1]?.operationId);
  expect(firsts.map(({ operationId }) => operationId)).toEqual(Object.keys(REQUEST_EXAMPLES));
  for (const { operationId, status, body, responses } of answers) {
    expect(Object.keys(responses), `${operationId}: ${body.detail}`).toContain(String(status));
  }
  for (const { operationId, status, body, responses } of firsts.filter((answer) => answer.status !== 204)) {
    const [{ example }] = Object.values(responses[status].content);
    expect(shapeOf(example), `${operationId}: run npm run openapi:examples`).toEqual(shapeOf(body));
  }
});

test('Swagger UI is served', async () => {
  expect((await server.get('/docs')).body).toContain('swagger-ui-bundle.js');
});
