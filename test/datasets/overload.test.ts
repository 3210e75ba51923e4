import { PassThrough } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { clock, TaskQueue } from '../../src/datasets/workers/queue.js';
import { body, filesIn, idsOf, openService, points, put } from './support.js';

const OVERLOADED = { code: 'overloaded', extras: { retryAfter: expect.any(Number) } };

test('short tasks overtake, a long wait is shed, and an aborted task never runs', async () => {
  const queue = new TaskQueue(1, 10);
  const ran = [];
  let finish = () => {};
  const running = new AbortController();
  const first = queue.add(1, running.signal, () => new Promise((resolve) => (finish = resolve)));
  const add = (name, seconds, signal) => queue.add(seconds, signal, async () => ran.push(name));
  const leaving = new AbortController();
  const [long, withdrawn] = [add('long', 8), add('withdrawn', 8, leaving.signal)];
  await expect(add('shed', 8)).rejects.toMatchObject({ code: 'overloaded', extras: { retryAfter: 16 } });
  const short = add('short', 0.1);

  leaving.abort(new Error('gone'));
  running.abort();
  await expect(withdrawn).rejects.toThrow('gone');
  const last = add('last', 8);
  expect([queue.waiting, ran]).toEqual([3, []]);
  finish();
  await Promise.all([first, long, short, last]);
  expect(ran).toEqual(['short', 'long', 'last']);
});

/** A queue whose one thread is taken until `finish` is called. */
function busyQueue(queue = new TaskQueue(1, 10)) {
  let finish = () => {};
  const first = queue.add(0, undefined, () => new Promise((resolve) => (finish = resolve)));
  return {
    add: (seconds, work, arrival) => queue.add(seconds, undefined, work, arrival),
    first,
    finish: () => finish(),
  };
}

test('a wait is judged at the pace of recent tasks, which is forgotten in time', async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => vi.useRealTimers());
  const queue = new TaskQueue(1, 10);
  await queue.add(3, undefined, async () => vi.advanceTimersByTime(19_000));

  const { add, first, finish } = busyQueue(queue);
  const waiting = add(4, async () => 'waiting');
  await expect(add(4, async () => 'shed')).rejects.toMatchObject({ code: 'overloaded', extras: { retryAfter: 20 } });
  vi.advanceTimersByTime(60_000);
  const later = add(4, async () => 'later');
  finish();
  expect(await Promise.all([first, waiting, later])).toEqual([undefined, 'waiting', 'later']);
});

test('a task that continues earlier work goes before newer ones, and is not shed for them', async () => {
  const { add, first, finish } = busyQueue();
  const ran = [];
  const newer = [1, 2].map(() => add(8, async () => ran.push('newer')));
  const continued = add(8, async () => ran.push('continued'), clock() - 5);
  finish();
  await Promise.all([first, ...newer, continued]);
  expect(ran).toEqual(['continued', 'newer', 'newer']);
});

test('a flood of costly requests is shed, starves no cheap one, and ends when its clients leave', async () => {
  const { service } = await openService({ limits: { workSeconds: 2000 } });
  await put(service, 'shop', points(1200, 320), { kernel: 'cosine' });
  await service.sample({ dataset: 'shop', k: 80 });
  await service.sample({ dataset: 'shop', k: 300 });
  // Each would work for far longer than this test runs.
  const outcomes = [];
  const clients = Array.from({ length: 400 }, () => new AbortController());
  const flood = clients.map((client) =>
    service
      .sample({ dataset: 'shop', k: 300, count: 5000 }, () => client.signal)
      .catch((error) => outcomes.push(error)),
  );
  await vi.waitFor(() => expect(outcomes.length + service.stats().queueDepth).toBe(398), 30_000);
  expect(service.stats().queueDepth).toBeGreaterThan(0);
  expect(outcomes[0]).toMatchObject(OVERLOADED);

  const shed = outcomes.length;
  // Predicted at about 10 ms, well between the event loop's bound and the quick pool's.
  const quick = service.sample({ dataset: 'shop', k: 80, count: 3 });
  expect(quick).toBeInstanceOf(Promise);
  expect(idsOf(await quick)).toHaveLength(240);
  expect(idsOf(await service.sample({ dataset: 'shop', k: 2 }))).toHaveLength(2);
  expect(await put(service, 'other', points(10, 3))).toMatchObject({ status: 'ready' });
  expect(outcomes.slice(shed)).toEqual([]);

  const gone = new Error('gone');
  for (const client of clients) client.abort(gone);
  expect(service.stats().queueDepth).toBe(0);
  await Promise.all(flood);
  expect(new Set(outcomes.slice(shed))).toEqual(new Set([gone]));
  expect(idsOf(await service.sample({ dataset: 'shop', k: 80, count: 100 }))).toHaveLength(8000);
});

test('requests that wait for a load are bounded in number', async () => {
  const first = await openService();
  await put(first.service, 'shop', points(10, 3));
  await first.service.close();
  const { service } = await openService({ dataDir: first.dataDir });
  const results = await Promise.allSettled(
    Array.from({ length: 1030 }, () => service.sample({ dataset: 'shop', k: 1 })),
  );
  expect(results.filter((result) => result.reason).map((result) => result.reason)).toMatchObject(
    Array(6).fill(OVERLOADED),
  );
});

test('uploads in progress are bounded, and leave nothing when their client or the server stops', async () => {
  const { service, dataDir } = await openService();
  const client = new AbortController();
  const stalled = Array.from({ length: 64 }, (_, at) =>
    service
      .register(`stalled${at}`, new PassThrough(), {}, at === 0 ? client.signal : undefined)
      .catch((error) => error),
  );
  await expect(service.register('shop', body([[1]]), {})).rejects.toMatchObject(OVERLOADED);
  client.abort(new Error('gone'));
  expect((await stalled[0]).message).toBe('gone');
  await put(service, 'shop', [[1]]);
  await service.close();
  expect(await stalled[63]).toMatchObject(OVERLOADED);
  expect(filesIn(dataDir, 'scratch')).toEqual([]);
  expect(filesIn(dataDir, 'catalogue')).toHaveLength(1);
});
