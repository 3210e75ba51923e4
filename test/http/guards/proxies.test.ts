import { expect, onTestFinished, test } from 'vitest';
import { readSettings } from '../../../src/cli/settings.js';
import { startApp } from '../../support/app.js';

async function start(env) {
  const { trustedProxies, keepAliveSeconds } = readSettings(env);
  const server = await startApp({ trustedProxies, keepAliveSeconds, rateLimit: { requests: 1, seconds: 600 } });
  onTestFinished(server.close);
  return server;
}

test.each([
  ['', [200, 429, 429, 429]],
  ['127.0.0.2', [200, 429, 429, 429]],
  ['::1, 127.0.0.0/30', [200, 200, 429, 429]],
])('DPP_TRUST_PROXY=%j decides whose rate limit counts', async (DPP_TRUST_PROXY, expected) => {
  const server = await start({ DPP_TRUST_PROXY });
  const statuses = [];
  // The last client claims another address, before the one that the proxy adds.
  for (const client of ['127.1.0.1', '127.1.0.2', '127.1.0.1', '127.1.0.3, 127.1.0.2']) {
    statuses.push((await server.request('GET', '/datasets', undefined, { 'x-forwarded-for': client })).status);
  }
  expect(statuses).toEqual(expected);
});

test.each(['true', 'localhost', '127.0.0.1/33', '::/0', 'loopback,'])('DPP_TRUST_PROXY=%s is refused', (value) => {
  expect(() => readSettings({ DPP_TRUST_PROXY: value })).toThrow('DPP_TRUST_PROXY must be addresses');
});

test.each([
  ['', 72],
  ['620', 620],
])('DPP_KEEP_ALIVE_SECONDS=%j keeps connections for %d s', async (DPP_KEEP_ALIVE_SECONDS, seconds) => {
  const server = await start({ DPP_KEEP_ALIVE_SECONDS });
  const response = await fetch(`${await server.listen()}/healthz`);
  expect(response.headers.get('keep-alive')).toBe(`timeout=${seconds}`);
});
