import { expect, test } from 'vitest';
import { ownServer } from './playground.js';

test('the page and its files need no key, and come under a strict policy', async () => {
  const server = await ownServer({ apiKey: 'key-that-may-write' });
  const get = (path) => server.request('GET', path, undefined, {});
  const page = await get('/');
  const files = [...page.body.matchAll(/"(playground\/[^"]+)"/g)].map(([, path]) => `/${path}`);
  expect(files).toContain('/playground/main.js');

  for (const { status, headers } of [page, ...(await Promise.all(files.map(get)))]) {
    expect(status).toBe(200);
    expect(headers['content-security-policy']).toContain("default-src 'none'");
    expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|:/);
  }
  for (const path of ['/playground/', '/playground/missing.js']) {
    expect((await get(path)).body.code, path).toBe('route_not_found');
  }
});
