// What src/store/store.ts promises, asked of every store.
import { randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { open } from 'node:fs/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openLocalStore } from '../../src/store/local/open.js';
import { SILENT } from '../../src/store/log.js';
import { clusterTest, eventually, useClusters } from '../cluster/support/cluster.js';
import { tempFolder } from '../datasets/support.js';
import { addUpload, bump, putBlob, readBlob, remove } from './contract-support.js';

const newCluster = useClusters();

/** Each resolves to a function that opens a store on the same storage. */
async function embedded() {
  const folder = tempFolder();
  return async () => {
    const store = await openLocalStore(folder, SILENT);
    let closing: Promise<void> | undefined;
    const close = () => (closing ??= store.close());
    onTestFinished(close);
    return { ...store, close };
  };
}
const cluster = (volume) => async () => (await newCluster({ volume, DPP_BLOB_GRACE_SECONDS: '0' })).store;

const gone = (store, key) => eventually(() => expect(readBlob(store, key)).rejects.toMatchObject({ code: 'ENOENT' }));

describe.each([
  ['embedded', test, embedded],
  ['PostgreSQL and S3', clusterTest, cluster(false)],
  ['PostgreSQL and a volume', clusterTest, cluster(true)],
])('%s', (_, test, storage) => {
  test('concurrent changes are atomic, and watchers see each in order', async () => {
    const store = await (await storage())();
    const seen = [];
    const unwatch = store.catalogue.watch((name, record) => seen.push([name, record?.lastVersion]));
    const versions = Array.from({ length: 12 }, (_, at) => at + 1);
    const results = await Promise.all(versions.map(() => bump(store, 'a')));
    expect(new Set(results.map((record) => record.lastVersion))).toEqual(new Set(versions));

    await store.catalogue.update('a', (record) => record);
    const refusal = new Error('no');
    const refuse = () => {
      throw refusal;
    };
    await expect(store.catalogue.update('a', refuse)).rejects.toBe(refusal);
    expect(store.catalogue.get('a').lastVersion).toBe(12);

    await remove(store, 'a');
    expect(store.catalogue.list()).toEqual([]);
    unwatch();
    await bump(store, 'b');
    expect(seen).toEqual([...versions, undefined].map((version) => ['a', version]));
  });

  test('records, blobs and unfinished jobs outlast the process', async () => {
    const reopen = await storage();
    const first = await reopen();
    const { job, key } = await addUpload(first, 'Shop', { warnings: ["\0 \ud800 '; -- 商品"] });
    await bump(first, 'shop');
    const records = new Set(first.catalogue.list());
    let signal: AbortSignal | undefined;
    first.jobs.work(async (_job, given) => {
      signal = given;
      await once(given, 'abort');
    });
    await eventually(() => expect(signal).toBeDefined());
    await first.close();
    expect(signal.aborted).toBe(true);

    const second = await reopen();
    expect(new Set(second.catalogue.list())).toEqual(records);
    expect(second.catalogue.get('Shop').pending[0].warnings).toEqual(["\0 \ud800 '; -- 商品"]);
    expect(String(await readBlob(second, key))).toBe('items');
    const jobs = [];
    second.jobs.work(async (given) => void jobs.push(given));
    await eventually(() => expect(jobs[0]).toEqual(job));
  });

  test('a blob lives as long as a record names it, and an open descriptor longer', async () => {
    const store = await (await storage())();
    const { key } = await addUpload(store, 'a');
    const unnamed = `${randomUUID()}.state`;
    const bytes = randomBytes(1000);
    await putBlob(store, unnamed, bytes);
    expect(await readBlob(store, unnamed)).toEqual(bytes);
    await store.blobs.discard(key);
    await store.blobs.discard(unnamed);
    await gone(store, unnamed);

    const file = await open(await store.blobs.localPath(key));
    await remove(store, 'a');
    await gone(store, key);
    expect(await file.readFile('utf8').finally(() => file.close())).toBe('items');
  });

  test('a job that rejects runs again, shows its progress, and is aborted by a delete', async () => {
    const store = await (await storage())();
    const { job } = await addUpload(store, 'a');
    expect(store.jobs.progress(job)).toBeUndefined();
    const signals = [];
    store.jobs.work(async (_job, signal, report) => {
      if (signals.push(signal) === 1) throw new Error('not this time');
      report({ phase: 'scoring', progress: 0.5 });
      await once(signal, 'abort');
    });
    await eventually(() => expect(store.jobs.progress(job)).toEqual({ phase: 'scoring', progress: 0.5 }));
    expect(signals.at(-1).aborted).toBe(false);
    await remove(store, 'a');
    expect(signals.at(-1).aborted).toBe(true);
  });
});
