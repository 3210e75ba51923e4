import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { afterEach, expect, test, vi } from 'vitest';
import { Pool } from '../../../src/datasets/workers/pool.js';
import { TASKS } from '../../../src/datasets/workers/tasks.js';
import { writerOf } from '../changes/support.js';
import { failureOf, filesIn, openService, points, put } from '../support.js';
import { disk, watchDisk } from './failing-files.js';

vi.mock('node:fs', async (real) => (await import('./failing-files.js')).failingFs(await real()));
vi.mock('node:fs/promises', async (real) => (await import('./failing-files.js')).failingPromises(await real()));
vi.mock('piscina', async () => (await import('./failing-files.js')).NO_THREADS);
vi.spyOn(Pool.prototype, 'run').mockImplementation(async (name, input) => TASKS[name](input, () => {}));
afterEach(() => watchDisk(undefined));

const item = (id) => ({ id, vector: [1, 2] });

/** Four items, and then two writes of two more each. `lastStart` is where the second begins in the journal. */
async function withTwoWrites() {
  const { service, dataDir } = await openService();
  await put(service, 'shop', points(4, 2));
  await writerOf(service).upsert([item('a'), item('b')]);
  const [path] = filesIn(dataDir, 'blobs', '.journal');
  const lastStart = statSync(path).size;
  await writerOf(service).upsert([item('c'), item('d')]);
  return { service, dataDir, path, lastStart, bytes: readFileSync(path) };
}

test('a torn last entry is dropped whole, and the next write takes its place', async () => {
  const { service: first, dataDir, path, lastStart, bytes } = await withTwoWrites();
  await first.close();
  for (let at = lastStart + 1; at < bytes.length; at += 9) {
    for (const torn of [bytes.subarray(0, at), bytes.with(at, bytes[at] ^ 1)]) {
      writeFileSync(path, torn);
      const { service, logged } = await openService({ dataDir });
      expect(await service.describe('shop')).toMatchObject({ revision: 2, items: 6 });
      expect(logged).toContain('an unfinished write at the end of a journal is dropped');
      expect(await writerOf(service).remove({ ids: ['a', 'c'] })).toMatchObject({ revision: 3, items: 5 });
      await service.close();
      expect(statSync(path).size).toBeLessThan(bytes.length);
    }
  }
  expect((await (await openService({ dataDir })).service.items('shop', 4, 9)).items).toEqual([item('b')]);
});

test('damage before the last entry fails the dataset and is left as it is, until a PUT replaces it', async () => {
  const { service: first, dataDir, path, lastStart, bytes } = await withTwoWrites();
  await first.close();
  for (let at = 0; at <= lastStart; at += at < lastStart - 5 ? 5 : 1) {
    const altered = bytes.with(at, bytes[at] ^ 1);
    if (at < lastStart) writeFileSync(path, altered);
    else rmSync(path);
    const { service } = await openService({ dataDir });
    expect((await failureOf(() => writerOf(service).put(item('e')))).message).toMatch(/\.journal is damaged/);
    const { status, error } = await service.describe('shop');
    expect([status, error.code, error.detail.includes(dataDir)]).toEqual(['failed', 'damaged', false]);
    await service.close();
    if (at < lastStart) expect(readFileSync(path).equals(altered)).toBe(true);
  }
  writeFileSync(path, bytes.with(20, 9));
  const { service } = await openService({ dataDir });
  expect(await put(service, 'shop', points(3, 2))).toMatchObject({ status: 'ready', revision: 4 });
});

test('a journal of a newer format is refused by name', async () => {
  const { service: first, dataDir, path, bytes } = await withTwoWrites();
  await first.close();
  bytes.writeUInt32LE(7, 8);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, 12)), 12);
  writeFileSync(path, bytes);
  const { service } = await openService({ dataDir });
  await expect(writerOf(service).sample()).rejects.toThrow('.journal has format version 7');
});

test('writes that overlap share a sync, and each has its own revision', async () => {
  const { service, dataDir } = await withTwoWrites();
  watchDisk(dataDir);
  const results = await Promise.all(Array.from({ length: 50 }, (_, at) => writerOf(service).put(item(`n${at % 25}`))));
  expect(results.map(({ revision, added }) => [revision, added])).toEqual(results.map((_, at) => [4 + at, +(at < 25)]));
  expect(disk.operations.filter(({ operation }) => operation === 'datasync')).toHaveLength(2);
});

test('a full disk refuses writes with 507 while draws go on, and they succeed once it has room', async () => {
  const { service, dataDir } = await withTwoWrites();
  const shop = writerOf(service);
  const slates = await shop.sample();
  for (const failFrom of [1, 2, 3]) {
    watchDisk(dataDir, { failFrom, failTo: Number.POSITIVE_INFINITY, code: 'ENOSPC' });
    expect((await failureOf(() => shop.put(item('refused')))).code).toBe('storage_full');
    expect(await shop.sample()).toEqual(slates);
  }
  watchDisk(undefined);
  expect(await shop.put(item('e'))).toMatchObject({ revision: 4, items: 9 });
  await service.close();
  expect((await (await openService({ dataDir })).service.items('shop', 8, 9)).items).toEqual([item('e')]);
});

test('a record takes format 2, which earlier releases refuse, only while it has changes', async () => {
  const { service, dataDir } = await withTwoWrites();
  const format = () => JSON.parse(readFileSync(filesIn(dataDir, 'catalogue')[0], 'utf8')).formatVersion;
  expect(format()).toBe(2);
  await put(service, 'shop', points(4, 2));
  expect(format()).toBe(1);
});
