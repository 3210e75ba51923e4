import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { dataset } from '../../src/http/schemas/dataset-responses.js';
import { startApp, type TestApp } from '../support/app.js';

let server: TestApp;
beforeAll(async () => {
  server = await startApp();
});
afterAll(() => server.close());

const CSV = 'id,x,y\na,0.5,1\nb,2,3\n';
const FORM = { 'content-type': 'multipart/form-data; boundary=edge' };
const part = (disposition, content) => `--edge\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${content}\r\n`;
const FILE = part('name="file"; filename="items.csv"', CSV);
const END = '--edge--\r\n';

test('a gzipped file arrives in a form as a browser sends it', async () => {
  const form = new FormData();
  form.set('file', new Blob([gzipSync(CSV)]), 'items.csv.gz');
  const encoded = new Response(form);
  const headers = { 'content-type': encoded.headers.get('content-type') };
  const { body } = await server.request(
    'PUT',
    '/datasets/form?wait=true',
    Buffer.from(await encoded.arrayBuffer()),
    headers,
  );
  expect(dataset.parse(body)).toMatchObject({ items: 2, source: { format: 'csv', compression: 'gzip', header: true } });
});

test.each([
  [FILE.slice(0, -2), /cut off/],
  [FILE + FILE + FILE + END, /more than two files/],
  [FILE + part('name="kernel"', 'cosine') + END, /"kernel".*query/],
  [END, /no file|malformed/],
  [CSV, /no file|malformed/],
])('a faulty form is a 400, and stores nothing (%#)', async (form, message) => {
  const { status, body } = await server.request('PUT', '/datasets/faulty?wait=true', form, FORM);
  expect([status, body.detail]).toEqual([400, expect.stringMatching(message)]);
  expect((await server.get('/datasets/faulty')).status).toBe(404);
});

test('read options come from the query', async () => {
  const url = '/datasets/options?wait=true&delimiter=%7E&header=false&decimal=comma&encoding=cp1251&idField=0';
  await server.request('PUT', url, Buffer.from('\xf7~1,250~2\nb~3~4\n', 'latin1'));
  expect((await server.get('/datasets/options/items')).body.items[0]).toMatchObject({ id: 'ч', vector: [1.25, 2] });
});
