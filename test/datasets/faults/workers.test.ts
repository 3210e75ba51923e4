import { Piscina } from 'piscina';
import { afterEach, expect, test, vi } from 'vitest';
import { withAttempts } from '../../../src/datasets/uploads/transitions.js';
import { openLocalStore } from '../../../src/store/local/open.js';
import { SILENT } from '../../../src/store/log.js';
import { body, idsOf, openService, points, put } from '../support.js';

afterEach(() => vi.restoreAllMocks());

/** Runs `script`, which by default ends its thread, in place of the next `times` tasks of this name. */
function crash(task, times, script = 'exit.mjs') {
  const { run } = Piscina.prototype;
  const crashes = { count: 0 };
  vi.spyOn(Piscina.prototype, 'run').mockImplementation(function (envelope, options) {
    if (envelope.name !== task || crashes.count >= times) return run.call(this, envelope, options);
    crashes.count++;
    return run.call(this, envelope, { ...options, filename: new URL(script, import.meta.url).href });
  });
  return crashes;
}

test('a request whose worker dies fails cleanly, and the next one is served', async () => {
  const { service } = await openService({ cacheBytes: 1 });
  crash('ingest', 1);
  await expect(put(service, 'shop', points(50, 4))).rejects.toMatchObject({ code: 'overloaded' });
  await put(service, 'shop', points(50, 4));
  vi.restoreAllMocks();
  crash('draw', 1);
  const [lost, queued] = await Promise.allSettled([1, 2].map(() => service.sample({ dataset: 'shop', k: 3 })));
  expect(lost.reason).toMatchObject({ code: 'overloaded', extras: { retryAfter: 1 } });
  expect(idsOf(queued.value)).toHaveLength(3);
});

test('a task that goes on after its client has left loses its thread', async () => {
  const { service } = await openService({ cacheBytes: 1 });
  await put(service, 'shop', points(50, 4));
  const stuck = crash('draw', 1, 'spin.mjs');
  const client = new AbortController();
  const abandoned = service.sample({ dataset: 'shop', k: 3 }, () => client.signal);
  await vi.waitFor(() => expect(stuck.count).toBe(1), 30_000);
  client.abort(new Error('gone'));
  await expect(abandoned).rejects.toThrow('gone');
  expect(idsOf(await service.sample({ dataset: 'shop', k: 3 }))).toHaveLength(3);
});

test('a preparation is tried again after a crash, and ends as failed if it keeps crashing', async () => {
  const { service } = await openService();
  const once = crash('begin', 1);
  expect(await put(service, 'shop', points(30, 4))).toMatchObject({ status: 'ready' });
  expect(once.count).toBe(1);
  vi.restoreAllMocks();

  const always = crash('begin', Number.POSITIVE_INFINITY);
  await expect(put(service, 'cursed', points(9, 4))).rejects.toThrow('crashed 5 times');
  expect(always.count).toBe(5);
  expect(await service.describe('cursed')).toMatchObject({ status: 'failed', error: { code: 'internal_error' } });
  vi.restoreAllMocks();
  expect(await put(service, 'cursed', points(9, 4))).toMatchObject({ status: 'ready', version: 2 });
});

test('crashes of the whole process count too, and an orderly stop does not', async () => {
  const { service, dataDir } = await openService();
  const { run } = Piscina.prototype;
  const closed = new Promise((resolve) => {
    vi.spyOn(Piscina.prototype, 'run').mockImplementation(function (envelope, options) {
      if (envelope.name === 'begin') queueMicrotask(() => resolve(service.close()));
      return run.call(this, envelope, options);
    });
  });
  await service.register('cursed', body(points(9, 4)), {});
  await closed;
  vi.restoreAllMocks();

  const store = await openLocalStore(dataDir, SILENT);
  const [{ id, attempts }] = store.catalogue.get('cursed').pending;
  expect(attempts).toBe(0);
  await store.catalogue.update('cursed', withAttempts(id, 5));
  await store.close();
  const again = (await openService({ dataDir })).service;
  await vi.waitFor(async () => expect((await again.describe('cursed')).error?.detail).toContain('crashed 5'), 30_000);
});
