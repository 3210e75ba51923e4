import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startApp } from '../../support/app.js';

async function start(overrides) {
  const server = await startApp(overrides);
  onTestFinished(() => server.close());
  return server;
}

test('each key has its own rate limit, which probes, metrics and wrong keys do not touch', async () => {
  const server = await start({ apiKey: 'a', readKey: 'b', rateLimit: { requests: 2, seconds: 600 } });
  const get = (url, key) => server.request('GET', url, undefined, { authorization: `Bearer ${key}` });
  const statuses = [];
  for (const key of 'xxxaaab') statuses.push((await get('/datasets', key)).status);
  expect(statuses).toEqual([401, 401, 401, 200, 200, 429, 200]);

  const { body, headers } = await get('/sample?dataset=a&k=1', 'a');
  expect(body.code).toBe('rate_limited');
  expect(Number(headers['retry-after'])).toBeGreaterThan(500);
  for (const url of ['/healthz', '/readyz', '/metrics']) expect((await get(url, 'a')).status).toBe(200);
});

test('requests that the event loop reaches too late are shed, but never a probe, and only in that turn', async () => {
  const server = await start({ maxLagMs: 20 });
  await server.app.ready();
  const list = vi.spyOn(server.datasets, 'list');
  let behind: Promise<unknown[]>;
  list.mockImplementationOnce(async () => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40);
    behind = Promise.all(['/datasets', '/healthz', '/readyz', '/metrics'].map(server.get));
    return [];
  });
  expect((await server.get('/datasets')).status).toBe(200);
  const [shed, ...spared] = await behind;
  expect(shed).toMatchObject({ status: 503, headers: { 'retry-after': '1' }, body: { code: 'overloaded' } });
  expect(spared.map(({ status }) => status)).toEqual([200, 200, 200]);
  expect(list).toHaveBeenCalledOnce();

  await nextTurn();
  expect((await server.get('/datasets')).status).toBe(200);
});

test('only a few of the largest bodies are held at once, and small ones pass them', async () => {
  const bytes = 2 ** 17;
  const server = await start({ limits: { sampleBodyBytes: bytes } });
  const url = await server.listen();
  const announce = () =>
    request(`${url}/sample`, { method: 'POST', headers: { expect: '100-continue', 'content-length': bytes } });
  const held = Array.from({ length: 4 }, () => announce().on('error', () => {}));
  await Promise.all(held.map((outgoing) => once(outgoing, 'continue')));

  const [response] = await once(announce(), 'response');
  expect(await json(response)).toMatchObject({ status: 503, code: 'overloaded' });
  const post = async (body) => (await fetch(`${url}/sample`, { method: 'POST', body })).status;
  expect(await post('{"dataset":"absent","k":1}')).toBe(404);

  for (const outgoing of held) outgoing.destroy();
  const large = '{"dataset":"absent","k":1}'.padEnd(bytes);
  await vi.waitFor(async () => expect(await post(large)).toBe(404), 5000);
  for (let i = 0; i < 5; i++) expect(await post(large)).toBe(404);
});
