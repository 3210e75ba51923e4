import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { json } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { circle, startApp, type TestApp } from '../support/app.js';

let server: TestApp;
let url: string;
beforeAll(async () => {
  server = await startApp({ limits: { uploadBytes: 2 ** 21, sampleBodyBytes: 2 ** 20 } });
  url = await server.listen();
});
afterEach(() => vi.restoreAllMocks());
afterAll(() => server.close());

/** As curl does with a large body: the headers first, and the body only if the server asks for it. */
async function sendOnContinue(method, path, body, length = body.length) {
  const headers = { expect: '100-continue', 'content-length': length };
  const outgoing = request(url + path, { method, headers, agent: false });
  let continued = false;
  outgoing.on('continue', () => {
    continued = true;
    outgoing.end(body);
  });
  const [response] = await once(outgoing, 'response');
  return { continued, status: response.statusCode, body: await json(response) };
}

test('Expect: 100-continue is answered when the body is wanted', async () => {
  const put = await sendOnContinue('PUT', '/datasets/ring?wait=true', JSON.stringify(circle(9)));
  expect(put).toMatchObject({ continued: true, status: 201 });
  const drawn = await sendOnContinue('POST', '/sample', '{"dataset":"ring","k":2}');
  expect(drawn).toMatchObject({ continued: true, status: 200 });
});

test.each([
  ['PUT', '/datasets/a?kernel=cubic', 10, 400],
  ['PUT', '/datasets/a', 2 ** 21 + 1, 413],
  ['POST', '/sample', 2 ** 20 + 1, 413],
])('%s %s of %i bytes is refused before its body is sent', async (method, path, length, status) => {
  expect(await sendOnContinue(method, path, '', length)).toMatchObject({ continued: false, status });
});

test('an upload of unknown length is refused as it passes the limit, while it is still coming', async () => {
  const outgoing = request(`${url}/datasets/early`, { method: 'PUT' });
  outgoing.write(Buffer.alloc(2 ** 22, '[1]\n'));
  const [response] = await once(outgoing, 'response');
  expect(await json(response)).toMatchObject({ status: 413, code: 'too_large' });
  outgoing.destroy();
});

test.each([
  ['PUT /datasets/early?kernel=cubic', 400],
  ['POST /sample', 413],
])('a client that reads only after sending everything gets the reason: %s', async (line, status) => {
  const body = ' '.repeat(2 ** 24);
  const socket = connect(Number(new URL(url).port), '127.0.0.1').pause();
  await new Promise((resolve, reject) => {
    socket.on('error', reject);
    const head = `${line} HTTP/1.1\r\nHost: test\r\nContent-Length: ${body.length}\r\n\r\n`;
    socket.write(head + body, (error) => (error ? reject(error) : resolve(null)));
  });
  const [answer] = await once(socket.resume(), 'data');
  expect(String(answer)).toMatch(`HTTP/1.1 ${status}`);
  socket.destroy();
});

test('an upload that is cut off registers nothing, even at the end of a line', async () => {
  const register = vi.spyOn(server.datasets, 'register');
  const outgoing = request(`${url}/datasets/cut`, { method: 'PUT' }).on('error', () => {});
  outgoing.write('[1,2]\n[3,4]\n');
  await vi.waitFor(() => expect(register).toHaveBeenCalled());
  outgoing.destroy();
  await expect(register.mock.results[0].value).rejects.toThrow();
  expect((await server.get('/datasets/cut')).status).toBe(404);
  expect(server.logs.filter(({ level }) => level === 'error')).toEqual([]);
});

test("a client's disconnect aborts its draw, and nothing else does", async () => {
  const signals = [];
  const finishers = [];
  vi.spyOn(server.datasets, 'answer').mockImplementation((_route, _request, signal) => {
    signals.push(signal());
    return new Promise((resolve) => finishers.push(resolve));
  });
  const staying = fetch(`${url}/sample`, { method: 'POST', body: '{}' });
  await vi.waitFor(() => expect(signals).toHaveLength(1));
  const leaving = request(`${url}/sample`, { method: 'POST' }).on('error', () => {});
  leaving.end('{}');
  await vi.waitFor(() => expect(signals).toHaveLength(2));
  leaving.destroy();
  await once(signals[1], 'abort');
  for (const finish of finishers) finish({ method: 'vfx', samples: [] });
  await (await staying).text();
  expect(signals[0].aborted).toBe(false);
});
