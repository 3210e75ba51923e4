import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { problem } from '../../src/http/schemas/responses.js';
import { startApp, type TestApp } from '../support/app.js';

let server: TestApp;
let sample: ReturnType<typeof vi.spyOn>;
beforeAll(async () => {
  server = await startApp({ limits: { sampleBodyBytes: 2 ** 20 } });
  sample = vi.spyOn(server.datasets, 'answer');
});
afterAll(() => server.close());

async function expectRefusal(send, detail) {
  sample.mockClear();
  const { status, headers, body } = await send();
  expect(status).toBe(400);
  expect(headers['content-type']).toContain('application/problem+json');
  expect(problem.parse(body)).toMatchObject({ status, code: 'invalid_request' });
  expect(body.detail).toContain(detail);
  // A large body is handed on as bytes, for a worker to check.
  expect(sample.mock.calls.filter(([, sent]) => !Buffer.isBuffer(sent))).toEqual([]);
}

describe('a bad body is refused before any work, with its cause', () => {
  test.each([
    ['{"dataset":"a","k":1,"with_metadata":true}', 'Unknown field "with_metadata". Did you mean "withMetadata"?'],
    ['{"k":"x","divrsity":1}', 'Did you mean "diversity"?'],
    ['{"temperature":1}', 'The known ones are dataset, k,'],
    ['{"__proto__":{"k":1}}', 'Unknown field "__proto__"'],
    ['{"candidates":[1,{"id":"a","scor":1}]}', 'Unknown field "scor" in candidates[1] (id "a"). Did you mean "score"?'],
    ['{"k":1099511627776}', 'k must be at most 10000, not 1099511627776.'],
    ['{"k":18446744073709551615}', 'k must be at most 10000,'],
    ['{"count":1099511627776}', 'count must be at most 10000,'],
    ['{"count":18446744073709551615}', 'count must be at most 10000,'],
    ['{"k":1.5}', 'k must be an integer, not 1.5.'],
    ['{"k":"3"}', 'k must be a number, not "3".'],
    ['{"k":-1}', 'k must be at least 0, not -1.'],
    ['{"alpha":0}', 'alpha must be above 0, not 0.'],
    ['{"seed":9007199254740993}', 'seed must be at most 9007199254740991'],
    ['{"method":"mmr"}', 'method must be one of auto, vfx,'],
    ['{"exclude":[9007199254740993]}', 'exclude[0] is not an integer below 2^53, so its digits may be lost. Put it in'],
    ['{"candidates":[9007199254740993]}', 'Put it in quotes'],
    ['{"items":[{"id":9007199254740993,"vector":[1]}]}', 'items[0].id is not an integer below 2^53'],
    ['{"include":[null]}', 'include[0] must be a string or an integer, not null.'],
    ['{"candidates":[{"score":1}]}', 'candidates[0].id is missing.'],
    ['{"items":[{"id":"a","vector":[1,null]}]}', 'items[0].vector[1] (id "a") must be a number'],
    ['{"items":[[1],["NaN"]]}', 'items[1][0] must be a number'],
    ['{"items":[[1e999]]}', 'items[0][0] must be a number'],
    ['{"items":[[1e39]]}', 'items[0][0] must be a number'],
    ['{"items":[{"id":7}]}', 'items[0].vector (id 7) is missing.'],
    ['{"items":[[]]}', 'items[0] has 0 numbers.'],
    ['{"filter":[]}', 'filter must be a JSON object.'],
    ['{"k":', 'not valid JSON'],
    ['[]', 'The body must be a JSON object, not a list.'],
    ['', 'The body is missing.'],
  ])('%s', (body, detail) => expectRefusal(() => server.sample(body), detail));

  test.each([
    ['a long id', { include: ['é'.repeat(257)] }, 'include[0] is longer than 512 bytes'],
    ['many candidates', { candidates: Array(20_001).fill(null) }, 'has 20001 entries. The limit is 20000.'],
    ['a late bad entry', { exclude: Array(70_000).fill(1).fill(null, 30_000) }, 'exclude[30000] must be'],
    ['a long vector', { items: [Array(8193).fill(0)] }, 'items[0] has 8193 numbers.'],
    ['much metadata', { items: [{ vector: [1], metadata: { a: 'x'.repeat(41_000) } }] }, 'larger than 40960 bytes'],
    ['deep nesting', `{"filter":${'['.repeat(100_000)}`, 'nested more than 16 deep'],
    ['bytes that are not UTF-8', Buffer.from('{"dataset":"\xe9"}', 'latin1'), 'not UTF-8'],
  ])('%s', (_name, body, detail) => expectRefusal(() => server.sample(body), detail));
});

test.each([
  ['GET', '/sample?dataset=a&K=3', 'Unknown query parameter "K". Did you mean "k"?'],
  ['GET', '/sample?dataset=a&k=', 'k must be a number, not "".'],
  ['GET', '/sample?k=0x10', 'k must be a number'],
  ['GET', '/sample?k=1099511627776', 'k must be at most 10000'],
  ['GET', '/sample?k=1&k=2', 'k is given 2 times.'],
  ['GET', '/sample?withMetadata=yes', 'withMetadata must be true or false, not "yes".'],
  ['GET', '/sample?__proto__=1', 'Unknown query parameter "__proto__"'],
  ['POST', '/sample?seed=1', 'Unknown query parameter "seed". This route takes none.'],
  ['PUT', '/datasets/a?bandwith=2', 'Did you mean "bandwidth"?'],
  ['PUT', '/datasets/..%2Fup', 'name must be 1 to 128 ASCII letters'],
  ['GET', '/datasets/a/items?limit=1001', 'limit must be at most 1000'],
  ['GET', '/datasets/a/items/100%', 'Write a literal % as %25.'],
])('%s %s is refused', (method, url, detail) => expectRefusal(() => server.request(method, url, {}), detail));

test('every field reaches the service as it was sent, zeros and keys such as __proto__ included', async () => {
  const text = `{"dataset":"a","k":0,"expectedSize":1.5,"alpha":2,"count":1,"seed":0,"method":"mcmc","diversity":0,
    "shortfall":"truncate","window":2,"steps":3,"withMetadata":false,"withProbabilities":true,"kernel":"rbf",
    "bandwidth":1,"normalize":false,"ridge":0,"maxK":1,"landmarks":1,
    "items":[[1],{"id":0,"vector":[2],"quality":1,"score":0,"metadata":{"__proto__":{"a":1},"constructor":2}}],
    "candidates":[0,"a",{"id":"b","score":0,"quality":2}],"exclude":["9007199254740993"],"include":[9007199254740991],
    "filter":{"__proto__":"\\"${'['.repeat(20)}"}}`;
  await server.sample(`\uFEFF${text}`);
  expect(JSON.stringify(sample.mock.lastCall[1])).toBe(JSON.stringify(JSON.parse(text)));
});

test('a query is converted by the type of each field', async () => {
  await server.get('/sample?dataset=007&k=0&alpha=1e-3&withMetadata=false');
  expect(sample.mock.lastCall[1]).toEqual({ dataset: '007', k: 0, alpha: 0.001, withMetadata: false });
});

test('a body over the limit is a 413 that gives the limit', async () => {
  const { status, body } = await server.sample(' '.repeat(2 ** 20 + 1));
  expect([status, body.code]).toEqual([413, 'too_large']);
  expect(body.detail).toContain('1048576 bytes');
});
