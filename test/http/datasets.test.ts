import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { dataset, datasetList, itemPage } from '../../src/http/schemas/dataset-responses.js';
import { circle, idsOf, startApp, type TestApp } from '../support/app.js';

let server: TestApp;
beforeAll(async () => {
  server = await startApp();
});
afterAll(() => server.close());

test('a dataset is created, replaced, listed, paged and deleted', async () => {
  const created = await server.put('life', circle(8), { bandwidth: 0.5 });
  expect([created.status, created.headers.location]).toEqual([201, '/datasets/life']);
  expect(dataset.parse(created.body)).toMatchObject({ status: 'ready', items: 8, kernel: { bandwidth: 0.5 } });

  const replaced = await server.put('life', circle(5), { kernel: 'cosine' });
  expect(replaced.status).toBe(200);
  expect(replaced.body.version).toBeGreaterThan(created.body.version);
  expect((await server.get('/datasets/life')).body).toEqual(replaced.body);
  expect(datasetList.parse((await server.get('/datasets')).body).datasets).toContainEqual(replaced.body);

  const page = itemPage.parse((await server.get('/datasets/life/items?offset=3&limit=10')).body);
  expect([page.total, page.items.map(({ id }) => id)]).toEqual([5, ['p3', 'p4']]);
  expect((await server.get('/datasets/life/items/p9')).body.code).toBe('item_not_found');

  const deleted = await server.request('DELETE', '/datasets/life', '', { 'content-type': 'application/json' });
  expect([deleted.status, deleted.body]).toEqual([204, '']);
  for (const url of ['/datasets/life', '/datasets/life/items', '/datasets/life/items/p0', '/sample?dataset=life&k=1']) {
    expect((await server.get(url)).body).toMatchObject({ status: 404, code: 'dataset_not_found' });
  }
});

test('without wait the answer is 202, and the dataset becomes ready behind it', async () => {
  const { status, body } = await server.put('later', circle(8), { wait: false });
  expect([status, dataset.parse(body).status]).toEqual([202, 'preparing']);
  await vi.waitFor(async () => expect((await server.get('/datasets/later')).body.status).toBe('ready'), 30_000);
});

test.each([undefined, 'application/json', 'text/plain', 'application/x-www-form-urlencoded', 'npy', ''])(
  'an upload is read from its bytes when its Content-Type is %j',
  async (type) => {
    const headers = type === undefined ? {} : { 'content-type': type };
    const { body } = await server.request('PUT', '/datasets/typed?wait=true', '[1,0]\n[0,1]\n[1,1]\n', headers);
    expect(body).toMatchObject({ status: 'ready', items: 3, dimensions: 2 });
  },
);

describe('a bad item is a 400 that names it, and the earlier version is untouched', () => {
  let before: unknown;
  const draw = async () => (await server.sample({ dataset: 'kept', k: 3, seed: 1 })).body;
  beforeAll(async () => {
    await server.put('kept', circle(8));
    before = await draw();
    expect(before).toHaveProperty('samples');
  });

  test.each([
    '{"id":"culprit","vector":[1,null]}',
    '{"id":"culprit","vector":[1,"NaN"]}',
    '{"id":"culprit","vector":[1,1e999]}',
    '{"id":"culprit","vector":[1,1e39]}',
    '{"id":"culprit"}',
    '{"id":"culprit","vector":[1,2,3]}',
    '{"id":"culprit","vector":[1,2]},{"id":"culprit","vector":[3,4]}',
  ])('%s', async (bad) => {
    const { status, body } = await server.put('kept', `[{"id":"fine","vector":[0,1]},${bad}]`);
    expect([status, body.code]).toEqual([400, 'invalid_file']);
    expect(body.detail).toContain('culprit');
    expect(await draw()).toEqual(before);
  });
});

describe('ids and metadata come back exactly as given', () => {
  const ids = ['0114709', '9007199254740993', 'a/b', '__proto__', 'Ünï 商品', '50% ?#;+', 'é'.repeat(256)];
  const metadata = JSON.parse('{"__proto__":{"polluted":true},"constructor":{"prototype":1}}');
  const items = circle(ids.length).map(({ vector }, i) => ({ id: ids[i], vector, metadata }));
  beforeAll(() => server.put('ids', items));

  test.each(ids)('in a path: %s', async (id) => {
    const { body } = await server.get(`/datasets/ids/items/${encodeURIComponent(id)}`);
    expect(body.id).toBe(id);
    expect(JSON.stringify(body.metadata)).toBe(JSON.stringify(metadata));
  });

  test('with a slash that is not encoded', async () => {
    expect((await server.get('/datasets/ids/items/a/b')).body.id).toBe('a/b');
  });

  test('in a slate', async () => {
    const response = await server.sample({ dataset: 'ids', k: ids.length, withMetadata: true });
    expect(idsOf(response).sort()).toEqual(ids.toSorted());
    expect(JSON.stringify(response.body.samples[0].items[0].metadata)).toBe(JSON.stringify(metadata));
  });

  test('from an upload with an unquoted integer above 2^53', async () => {
    await server.put('big', '[{"id":9007199254740993,"vector":[1]}]');
    expect(idsOf(await server.sample({ dataset: 'big', k: 1 }))).toEqual(['9007199254740993']);
  });
});
