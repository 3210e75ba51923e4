import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { npy, npyHeader } from '../ingest/helpers.js';
import { arrow, floats, safetensors, textArray, words, xlsx, zip } from '../ingest/writers.js';
import { startApp, type TestApp } from '../support/app.js';

let server: TestApp;
beforeAll(async () => {
  server = await startApp();
});
afterAll(() => server.close());

const VECTORS = [
  [0.5, -1],
  [2, 3],
];
const TSV = '0.5\t-1\n2\t3\n';

async function upload(files) {
  const form = new FormData();
  for (const [name, content] of files) form.append('file', new Blob([content]), name);
  const encoded = new Response(form);
  const headers = { 'content-type': encoded.headers.get('content-type') };
  return server.request('PUT', '/datasets/pair?wait=true', Buffer.from(await encoded.arrayBuffer()), headers);
}

test.each([
  [
    'lines',
    [
      ['x.npy', npy(VECTORS)],
      ['a.txt', 'a\nb\n'],
    ],
    undefined,
  ],
  [
    'an array of ids, sent first',
    [
      ['a.npy', textArray(['a', 'b'])],
      ['x.npy', npy(VECTORS)],
    ],
    undefined,
  ],
  [
    "the projector's files",
    [
      ['metadata.tsv', 'id\tn\na\t1\nb\t2\n'],
      ['vectors.tsv', TSV],
    ],
    { n: 1 },
  ],
  [
    'gzipped JSON',
    [
      ['x.tsv', TSV],
      ['a.gz', gzipSync('[{"id":"a","n":1},{"id":"b"}]')],
    ],
    { n: 1 },
  ],
  [
    'Arrow',
    [
      ['x.npy', npy(VECTORS)],
      ['a.arrow', arrow({ id: ['a', 'b'], n: [1, 2] })],
    ],
    { n: 1 },
  ],
  [
    'a workbook',
    [
      ['x.npy', npy(VECTORS)],
      [
        'a.xlsx',
        xlsx({
          s: [
            ['sku', 'n'],
            ['a', 1],
            ['b', 2],
          ],
        }),
      ],
    ],
    { n: 1 },
  ],
])('a second file gives ids and metadata: %s', async (_, files, metadata) => {
  expect((await upload(files)).status).toBeLessThan(300);
  const { items } = (await server.get('/datasets/pair/items')).body;
  expect(items).toMatchObject([
    { id: 'a', vector: VECTORS[0] },
    { id: 'b', vector: VECTORS[1] },
  ]);
  expect(items[0].metadata).toEqual(metadata);
});

test('labels that repeat are metadata', async () => {
  await upload([
    ['x.tsv', TSV],
    ['labels.tsv', 'cat\ncat\n'],
  ]);
  expect((await server.get('/datasets/pair/items')).body.items[1]).toMatchObject({
    id: '1',
    metadata: { label: 'cat' },
  });
});

test.each([
  ['a\n', /1 rows .* 2 vectors/],
  ['a\nb\nc\n', /3 rows .* 2 vectors/],
  ['id,n\na,1\na,2\n', /repeats/],
  [npy(VECTORS), /Both files hold vectors/],
])('a second file that does not fit is refused, and the earlier version serves (%#)', async (second, message) => {
  const earlier = await upload([['x.tsv', TSV]]);
  expect(
    (
      await upload([
        ['x.npy', npy(VECTORS)],
        ['a', second],
      ])
    ).body.detail,
  ).toMatch(message);
  expect((await server.get('/datasets/pair')).body).toMatchObject({ version: earlier.body.version, items: 2 });
});

const HUGE = npyHeader("'<f4'", '30000000, 4');

test.each([
  ['.npy', HUGE],
  ['gzipped .npy', gzipSync(HUGE).subarray(0, -8)],
  ['.npz', zip({ 'embeddings.npy': HUGE })],
  ['safetensors', safetensors({ a: ['F32', [3e7, 4], floats([1])] })],
  ['.fbin', words(3e7, 4)],
  ['word2vec', Buffer.from('30000000 4\nthe ')],
])('%s with too many items is refused while it is being sent', async (_, head) => {
  const sending = request(`${await server.listen()}/datasets/huge`, { method: 'PUT' });
  const answer = new Promise((resolve, reject) => sending.on('response', resolve).on('error', reject));
  sending.write(head);
  const response = await answer;
  expect([response.statusCode, Buffer.concat(await response.toArray()).toString()]).toEqual([
    413,
    expect.stringContaining('30000000 items'),
  ]);
  sending.destroy();
});
