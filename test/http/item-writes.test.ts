import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { circle, idsOf, startApp, type TestApp } from '../support/app.js';

let app: TestApp;
beforeAll(async () => {
  app = await startApp({ apiKey: 'write', readKey: 'read', limits: { writeItems: 2000, items: 3000 } });
});
afterAll(() => app.close());

let datasets = 0;

/** A fresh dataset of eight items, and calls below its path. */
async function shop(query = {}, items: unknown = circle(8)) {
  const name = `shop${datasets++}`;
  expect((await app.put(name, items, query)).status).toBe(201);
  const call = (method, path, body?, headers?) => app.request(method, `/datasets/${name}${path}`, body, headers);
  const read = async (path) => (await call('GET', path)).body;
  return { name, call, read };
}

const counts = (given) => ({ version: 1, added: 0, updated: 0, removed: 0, missing: 0, ...given });

test('each write answers with its revision and counts, and the next request sees it', async () => {
  const { name, call, read } = await shop();
  expect(await read('')).toMatchObject({ revision: 1, items: 8 });
  const writes = [
    ['PUT', '/items/a%2Fb', { vector: [2, 2], metadata: { tag: 'new' } }, { items: 9, added: 1 }],
    ['PUT', '/items/p0', { vector: [3, 0], quality: 2 }, { items: 9, updated: 1 }],
    ['POST', '/items', 'id,x,y\np1,0,4\n7,5,5\n', { items: 10, added: 1, updated: 1 }],
    ['PATCH', '/items/a/b', { quality: 3 }, { items: 10, updated: 1 }],
    ['PATCH', '/items', [{ id: 7, metadata: { index: 70 } }], { items: 10, updated: 1 }],
    ['DELETE', '/items/p2', undefined, { items: 9, removed: 1 }],
    ['POST', '/items/delete', { ids: ['p3', 'p3', 'p2', 'none'] }, { items: 8, removed: 1, missing: 2 }],
    ['POST', '/items/delete', { filter: { index: { $gte: 4, $lt: 70 } } }, { items: 4, removed: 4 }],
  ];
  for (const [at, [method, path, body, expected]] of writes.entries()) {
    const revision = at + 2;
    expect(await call(method, path, body)).toMatchObject({ status: 200, body: counts({ revision, ...expected }) });
    expect(await read('')).toMatchObject({ revision, items: expected.items });
    expect((await app.sample({ dataset: name, k: 1 })).body.revision).toBe(revision);
  }
  const items = [
    { id: 'p0', vector: [3, 0], quality: 2 },
    { id: 'p1', vector: [0, 4], quality: 1 },
    { id: 'a/b', vector: [2, 2], quality: 3, metadata: { tag: 'new' } },
    { id: '7', vector: [5, 5], quality: 1, metadata: { index: 70 } },
  ];
  expect(await read('/items')).toEqual({ items, total: 4 });
  expect(await read('/items?offset=1&limit=2')).toEqual({ items: items.slice(1, 3), total: 4 });
  expect(idsOf(await app.sample({ dataset: name, k: 4 })).sort()).toEqual(['7', 'a/b', 'p0', 'p1']);
  expect((await call('POST', '/items/delete', { ids: ['p2'] })).body).toMatchObject({ revision: 9, missing: 1 });
  const misspelt = await call('POST', '/items/delete', { filter: { indx: 1 } });
  expect(misspelt.body).toMatchObject({ removed: 0, warnings: [expect.stringMatching(/Did you mean "index"/)] });
});

test('after changes, items have the probabilities of a fresh upload with the same bandwidth', async () => {
  const { name, call, read } = await shop();
  await call('PUT', '/items/far', { vector: [9, 9], quality: 5 });
  await call('PATCH', '/items/p1', { quality: 0.5 });
  await call('POST', '/items/delete', { ids: ['p2', 'p5'] });
  const fresh = await shop({ bandwidth: (await read('')).kernel.bandwidth }, (await read('/items')).items);
  async function chancesIn(dataset) {
    const { body } = await app.sample({ dataset, k: 3, count: 300, seed: 1, withProbabilities: true });
    return Object.fromEntries(
      body.samples.flatMap(({ items }) => items.map((item) => [item.id, item.inclusionProbability])),
    );
  }
  const expected = Object.entries(await chancesIn(fresh.name)).map(([id, chance]) => [id, expect.closeTo(chance, 9)]);
  expect(expected).toHaveLength(7);
  expect(await chancesIn(name)).toEqual(Object.fromEntries(expected));
});

test('metadata is merged as RFC 7396 says, and any key stays data', async () => {
  const { call, read } = await shop();
  const steps = [
    ['{"a":{"b":1,"c":[1]},"index":null}', '{"a":{"b":1,"c":[1]}}'],
    ['{"a":{"b":null,"c":[null],"d":{"e":null}}}', '{"a":{"c":[null],"d":{}}}'],
    ['{"a":2,"__proto__":{"x":1}}', '{"a":2,"__proto__":{"x":1}}'],
    ['null', undefined],
  ];
  for (const [patch, merged] of steps) {
    expect((await call('PATCH', '/items/p1', `{"metadata":${patch}}`)).status).toBe(200);
    const { body: lines } = await app.app.inject({
      url: `/datasets/${(await read('')).name}/export`,
      headers: { authorization: 'Bearer read' },
    });
    expect(JSON.stringify(JSON.parse(lines.trim().split('\n').at(-1)).metadata)).toBe(merged);
  }
});

test('bad input names the item, and changes nothing', async () => {
  const { call, read } = await shop({ kernel: 'cosine' });
  const good = { id: 'good', vector: [1, 1] };
  const many = (count, prefix = 'm') =>
    Array.from({ length: count }, (_, at) => ({ id: prefix + at, vector: [1, at] }));
  const refusals = [
    ['POST', '/items', [good, { id: 'bad', vector: [1, 2, 3] }], 400, /"bad".* 3 dimensions/],
    ['POST', '/items', [{ id: 'bad', vector: [1] }, good], 400, /"bad".* 1 dimensions, but the dataset has 2/],
    ['POST', '/items', [good, { vector: [1, 2] }], 400, /Item 1 .*id/],
    ['POST', '/items', [[1, 2]], 400, /Item 0 .*id/],
    ['POST', '/items', [good, good], 400, /Item 1 \(id "good".* repeats/],
    ['POST', '/items', [good, { id: 'bad', vector: [0, 0] }], 400, /"bad".* zero vector/],
    ['POST', '/items', many(2001), 413, /2000/],
    ['PUT', '/items/bad', { vector: [1, 2, 3] }, 400, /"bad" has 3 dimensions, but the dataset has 2/],
    ['PUT', '/items/bad', { id: 'other', vector: [1, 2] }, 400, /"bad" has the id "other"/],
    ['PUT', '/items/bad', { vector: [1, 2], qualty: 1 }, 400, /Did you mean "quality"/],
    ['PUT', '/items/bad', undefined, 400, /body is missing/],
    ['PUT', `/items/${'x'.repeat(513)}`, { vector: [1, 2] }, 413, /id of 513 bytes/],
    ['PATCH', '/items/none', { quality: 2 }, 404, /no item "none"/],
    ['PATCH', '/items/p0', { metadata: { text: 'x'.repeat(40_950) } }, 413, /"p0", once patched, has \d+ bytes/],
    ['PATCH', '/items', [{ id: 'p0', quality: 2 }, { id: 'none' }], 422, /"none"/],
    ['PATCH', '/items', [{ id: 'p0' }, { id: 'p1', quality: 0 }], 400, /"p1".*above 0/],
    ['PATCH', '/items', [{ id: 'p0', quality: 2 }, { id: 'p0' }], 400, /Item 1 \(id "p0"\) repeats/],
    ['PATCH', '/items', many(2001, 'a long id, for a body that a worker reads '), 413, /at most 2000/],
    ['DELETE', '/items/none', undefined, 404, /no item "none"/],
    ['POST', '/items/delete', {}, 400, /either/],
    ['POST', '/items/delete', { filter: { indx: { $ne: 1 } } }, 400, /Did you mean "index".*nothing was removed/],
    ['POST', '/items/delete', { filter: { $or: [{ index: 1 }, { kept: { $exists: false } }] } }, 400, /"kept"/],
    ['PATCH', '/items', [{ id: 'p1', stock: 1 }], 400, /^Item 0 \(id "p1"\): Unknown field "stock"\. /],
    ['POST', '/items/delete', { ids: ['p0'], filter: {} }, 400, /either/],
    ['POST', '/items/delete', { filter: { index: { $near: 1 } } }, 400, /\$near/],
    ['PATCH', '', { bandwidth: 1 }, 400, /belongs to the rbf kernel/],
    ['PATCH', '', { kernel: 'precomputed' }, 400, /needs a PUT/],
  ];
  const before = [await read(''), await read('/items')];
  for (const [method, path, content, status, detail] of refusals) {
    const { body } = await call(method, path, content);
    expect(body, `${method} ${path}`).toMatchObject({ status, detail: expect.stringMatching(detail) });
    const asReader = await call(method, path, content, { authorization: 'Bearer read' });
    expect(asReader.status).toBe(403);
  }
  expect([await read(''), await read('/items')]).toEqual(before);
  expect((await call('POST', '/items', many(2000))).status).toBe(200);
  expect((await call('POST', '/items', many(993, 'n'))).body.detail).toMatch(/3001 items, and the limit is 3000/);
  expect((await app.request('PUT', '/datasets/none/items/a', good)).status).toBe(400);
  expect((await app.request('DELETE', '/datasets/none/items/a')).body.code).toBe('dataset_not_found');
});

test('a precomputed kernel refuses every write to its items', async () => {
  const { call } = await shop({ kernel: 'precomputed' }, '[[1,0],[0,1]]');
  for (const [method, path, content] of [
    ['POST', '/items', [{ id: 2, vector: [1, 1] }]],
    ['PUT', '/items/0', { vector: [1, 1] }],
    ['PATCH', '/items/0', { quality: 2 }],
    ['DELETE', '/items/0'],
    ['POST', '/items/delete', { filter: {} }],
  ]) {
    const { body } = await call(method, path, content);
    expect(body).toMatchObject({ status: 400, detail: expect.stringMatching(/precomputed.*PUT the whole matrix/) });
  }
});

test('an upsert takes a gzipped file in a form, and an export uploads to the same items', async () => {
  const { name, read } = await shop();
  const url = await app.listen();
  const headers = { authorization: 'Bearer write' };
  const form = new FormData();
  form.set('file', new Blob([gzipSync('sku\tv\tsize\né"1\t[0.1,1e-30]\tL\n')]), 'new.tsv.gz');
  const added = await fetch(`${url}/datasets/${name}/items?idField=sku`, { method: 'POST', headers, body: form });
  expect(await added.json()).toMatchObject({ revision: 2, added: 1 });
  await app.request('PUT', `/datasets/${name}/items/p3`, { vector: [1, 1], quality: 0.1 });

  const exported = await fetch(`${url}/datasets/${name}/export`, { headers });
  expect(Object.fromEntries(exported.headers)).toMatchObject({
    'content-type': 'application/x-ndjson',
    'dpp-revision': '3',
  });
  const copy = await shop({}, await exported.text());
  expect(await copy.read('/items')).toEqual(await read('/items'));
  expect((await fetch(`${url}/datasets/${name}/export`, { method: 'HEAD', headers })).status).toBe(200);
});

test('PATCH prepares the changed items with merged options, and a PUT that drops one warns', async () => {
  const { name, call, read } = await shop({ bandwidth: '0.5', ridge: '0.25', maxK: '30' });
  await call('PUT', '/items/zero', { vector: [0, 0] });
  const refused = await call('PATCH', '?wait=true', { kernel: 'cosine' });
  expect(refused.body).toMatchObject({ code: 'invalid_kernel', detail: expect.stringMatching(/"zero" is a zero/) });
  await call('DELETE', '/items/zero');
  await call('DELETE', '/items/p0');
  const { items } = await read('/items');

  const kept = await call('PATCH', '?wait=true', { ridge: null, maxK: 4 });
  expect(kept.body).toMatchObject({ version: 3, revision: 5, items: 7, maxK: 4, kernel: { bandwidth: 0.5, ridge: 0 } });
  expect((await call('PATCH', '?wait=true', { kernel: 'linear' })).body.kernel).toEqual({
    type: 'linear',
    normalize: false,
    ridge: 0,
  });
  expect((await read('/items')).items).toEqual(items);

  const replaced = await app.put(name, circle(5), { maxK: '2' });
  expect(replaced.body).toMatchObject({ version: 5, revision: 7, items: 5, kernel: { type: 'rbf' } });
  expect(replaced.body.warnings).toEqual([expect.stringMatching(/had kernel=linear, which this upload left out/)]);
  expect((await app.put(name, circle(5), { maxK: '2' })).body.warnings).toEqual([]);
});

test('minRevision waits for a write, or answers 503', async () => {
  const { name, call } = await shop();
  const waiting = app.sample({ dataset: name, k: 2, minRevision: 2 });
  const never = app.sample({ dataset: name, k: 2, minRevision: 3 });
  await call('DELETE', '/items/p0');
  expect((await waiting).body.revision).toBe(2);
  expect(await never).toMatchObject({ status: 503, body: { detail: expect.stringMatching(/at revision 2/) } });
});
