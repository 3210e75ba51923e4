import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { startApp, type TestApp } from '../../support/app.js';

const STALL_MS = 400;

let server: TestApp;
let url: string;
beforeAll(async () => {
  server = await startApp({ stallSeconds: STALL_MS / 1000 });
  url = await server.listen();
});
afterAll(() => server.close());

test.each([
  ['PUT', '/datasets/stalled'],
  ['POST', '/sample'],
])('a stalled %s is refused with the reason, and leaves no file or complaint', async (method, path) => {
  const files = () => readdirSync(server.dataDir, { recursive: true });
  const before = files();
  const outgoing = request(url + path, { method });
  outgoing.write('[1,2]\n');
  const [response] = await once(outgoing, 'response');
  expect(await json(response)).toMatchObject({ status: 400, detail: expect.stringContaining('stalled') });
  outgoing.destroy();
  await sleep(100);
  expect(files()).toEqual(before);
  expect(server.logs.filter(({ level }) => level !== 'info')).toEqual([]);
});

test('a connection that sends nothing is closed', async () => {
  const [hadError] = await once(connect(Number(new URL(url).port), '127.0.0.1').resume(), 'close');
  expect(hadError).toBe(false);
});

test('time that the server takes, before it reads or before it answers, is no stall', async () => {
  const register = server.datasets.register.bind(server.datasets);
  vi.spyOn(server.datasets, 'register').mockImplementationOnce(async (...args) => {
    await sleep(1.5 * STALL_MS);
    const registration = await register(...args);
    await sleep(1.5 * STALL_MS);
    return registration;
  });
  const body = `[[1,2],${' '.repeat(2 ** 20)}[3,4]]`;
  expect((await fetch(`${url}/datasets/slow`, { method: 'PUT', body })).status).toBe(202);
});
