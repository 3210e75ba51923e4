import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { failureOf, filesIn, openService, points, put } from '../support.js';

const REQUEST = { dataset: 'shop', k: 3, count: 5, seed: 2 };
let dataDir = '';
let files = {};
let slates = {};

beforeEach(async () => {
  const opened = await openService();
  dataDir = opened.dataDir;
  await put(opened.service, 'shop', points(200, 6), { landmarks: 40, maxK: 4 });
  const [[items], [state]] = ['.items', '.state'].map((ending) => filesIn(dataDir, 'blobs', ending));
  files = { items, state, record: filesIn(dataDir, 'catalogue')[0] };
  slates = await opened.service.sample(REQUEST);
  await put(opened.service, 'other', points(5, 2));
  await opened.service.close();
});

const edit = (path, change) => writeFileSync(path, change(readFileSync(path)));
const HARMS = {
  altered: (path) => edit(path, (bytes) => bytes.with(bytes.length >> 1, bytes[bytes.length >> 1] ^ 1)),
  missing: (path) => rmSync(path),
};

test.each(Object.keys(HARMS))('a state that is %s is rebuilt, to the same slates', async (harm) => {
  HARMS[harm](files.state);
  const { service } = await openService({ dataDir });
  expect(await Promise.all([service.sample(REQUEST), service.sample(REQUEST)])).toEqual([slates, slates]);
  expect(service.stats().preparations).toBe(1);
  expect(filesIn(dataDir, 'blobs')).toHaveLength(4);
});

test.each(Object.keys(HARMS))('items that are %s fail that dataset alone, until it is replaced', async (harm) => {
  HARMS[harm](files.items);
  const { service } = await openService({ dataDir });
  const reason = harm === 'altered' ? 'fails its checksum' : 'is missing';
  const failure = await failureOf(() => service.sample(REQUEST));
  expect(failure).toMatchObject({ code: 'dataset_not_ready', message: expect.stringContaining(reason) });
  expect(failure.message).not.toContain(dataDir);
  expect(await service.list()).toMatchObject([
    { name: 'other', status: 'ready' },
    { name: 'shop', status: 'failed', error: { code: 'damaged', detail: expect.stringContaining(reason) } },
  ]);
  expect((await service.sample({ dataset: 'other', k: 1 })).samples).toHaveLength(1);
  expect((await put(service, 'shop', points(9, 6))).error).toBeUndefined();
  expect((await service.sample(REQUEST)).version).toBe(2);
});

test('a damaged record hides its dataset, and keeps its blobs for when it is restored', async () => {
  const good = readFileSync(files.record);
  edit(files.record, (bytes) => String(bytes).replace('"count":200', '"count":201'));
  const { service, logged } = await openService({ dataDir });
  expect(await service.list()).toMatchObject([{ name: 'other' }]);
  expect(logged).toEqual([expect.stringContaining('record is damaged')]);
  await service.close();
  writeFileSync(files.record, good);
  expect(await (await openService({ dataDir })).service.sample(REQUEST)).toEqual(slates);
});

test('a newer format is refused by name, and left as it is', async () => {
  const good = readFileSync(files.record);
  edit(files.record, (bytes) => String(bytes).replace('"formatVersion":1', '"formatVersion":7'));
  await expect(openService({ dataDir })).rejects.toThrow(`${files.record} has format version 7`);
  writeFileSync(files.record, good);

  edit(files.state, (bytes) => bytes.with(8, 7));
  const { service } = await openService({ dataDir });
  await expect(service.sample(REQUEST)).rejects.toThrow('.state has format version 7');
  expect(await service.describe('shop')).toMatchObject({ status: 'failed', error: { code: 'newer_format' } });
  expect(readFileSync(files.state)[8]).toBe(7);
});
