import { once } from 'node:events';
import { type ClientRequest, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { circle, startApp, type TestApp } from '../support/app.js';

const LIMIT = 2 ** 18;
const ABSENT = '{"dataset":"absent","k":1}';

let server: TestApp;
let url: string;
beforeAll(async () => {
  server = await startApp({ limits: { sampleBodyBytes: LIMIT } });
  url = await server.listen();
});
afterAll(() => server.close());

/** Begins a chunked request, without Content-Length. Each piece is a chunk of its own, and may split a character. */
function begin(text: string, pieceBytes: number): ClientRequest {
  const outgoing = request(`${url}/sample`, { method: 'POST', agent: false }).on('error', () => {});
  outgoing.setHeader('connection', 'keep-alive');
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += pieceBytes) outgoing.write(bytes.subarray(at, at + pieceBytes));
  return outgoing;
}

async function answerTo(outgoing: ClientRequest) {
  const [response] = await once(outgoing, 'response');
  const body = await json(response);
  outgoing.destroy();
  return { status: response.statusCode, body };
}

const post = (text: string, pieceBytes: number) => answerTo(begin(text, pieceBytes).end());

test.each([
  ['parsed on the event loop', 0, 1],
  ['parsed in a worker', 2 ** 17, 101],
])('a body in many small chunks, %s, gets the answer of a whole one', async (_, padding, pieceBytes) => {
  const items = circle(12).map(({ id, vector }) => ({ id: `商品${id}`, vector }));
  const body = { items, k: 4, seed: 7 };
  const text = JSON.stringify(body).replace(',"k"', `${' '.repeat(padding)},"k"`);
  expect(await post(text, pieceBytes)).toEqual({ status: 200, body: (await server.sample(body)).body });
});

test('a chunked body may reach the limit, and is refused as soon as it passes it', async () => {
  expect(await post(ABSENT.padEnd(LIMIT), 1000)).toMatchObject({ body: { code: 'dataset_not_found' } });
  const unfinished = begin(ABSENT.padEnd(LIMIT + 1), 1000);
  expect(await answerTo(unfinished)).toMatchObject({ status: 413, body: { code: 'too_large' } });
});

test('chunked bodies count towards the bound on large bodies until their connections close', async () => {
  const large = ABSENT.padEnd(LIMIT);
  const unfinished = Array.from({ length: 5 }, () => begin(large, 2 ** 14));
  const answered = new Promise((resolve) => {
    for (const outgoing of unfinished) outgoing.once('response', (response) => resolve(json(response)));
  });
  expect(await answered).toMatchObject({ status: 503, code: 'overloaded' });
  expect((await post(ABSENT, 5)).status).toBe(404);

  for (const outgoing of unfinished) outgoing.destroy();
  await vi.waitFor(async () => expect((await post(large, 2 ** 14)).status).toBe(404), 5000);
  for (let i = 0; i < 5; i++) expect((await post(large, 2 ** 14)).status).toBe(404);
});
