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

test('a burst waits in line, probes pass it, and what has waited too long is shed', async () => {
  const server = await start({ maxLagMs: 100 });
  await server.get('/healthz');
  let startedBeforeProbes: Promise<number>;
  const list = vi.spyOn(server.datasets, 'list').mockImplementation(async () => {
    startedBeforeProbes ??= nextTurn().then(async () => {
      for (const url of ['/healthz', '/readyz']) expect((await server.get(url)).status).toBe(200);
      return list.mock.calls.length;
    });
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    return [];
  });
  const answers = await Promise.all(Array.from({ length: 60 }, () => server.get('/datasets')));
  const shed = answers.filter(({ status }) => status !== 200);
  expect(shed.length).toBeGreaterThan(30);
  expect(shed[0]).toMatchObject({ status: 503, headers: { 'retry-after': '1' }, body: { code: 'overloaded' } });
  expect(list).toHaveBeenCalledTimes(answers.length - shed.length);
  expect(await startedBeforeProbes).toBeLessThan(10);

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
