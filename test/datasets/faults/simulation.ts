// Drives the dataset logic over a real store with overlapping calls, breaks a random operation under them, and checks
// what is left against a model of what was acknowledged. The seed fixes the calls and the place of each fault; how
// overlapping calls interleave is up to the machine.
import { randomUUID } from 'node:crypto';
import { expect, vi } from 'vitest';
import { DEFAULT_QUEUE_BOUNDS } from '../../../src/datasets/queue-bounds.js';
import { StoredDatasets } from '../../../src/datasets/stored-datasets.js';
import { withCompaction } from '../../../src/datasets/uploads/transitions.js';
import { Pool } from '../../../src/datasets/workers/pool.js';
import { TASKS } from '../../../src/datasets/workers/tasks.js';
import { seededRandom } from '../../../src/dpp/numbers/random.js';
import { DEFAULT_LIMITS } from '../../../src/limits.js';
import { SILENT } from '../../../src/store/log.js';
import { pendingVersions } from '../../../src/store/records.js';
import { body } from '../support.js';
import { disk, watchDisk } from './failing-files.js';
import { explain, NOTHING } from './model.js';

export const SEED = Number(process.env.DPP_FAULT_SEED ?? 1);
export const faultCount = (otherwise) => Number(process.env.DPP_FAULTS ?? otherwise);

const NAME = 'shop';
const REFUSALS = ['dataset_not_found', 'dataset_not_ready', 'unknown_item'];
const json = (value) => Buffer.from(JSON.stringify(value));
const written = ({ version, items, revision }) => ({ version, items, revision });
const accepted = ({ description }) => ({ version: description.pending?.version });

const CALLS = {
  upload: ({ service }, { items, ridge }) =>
    service.register(NAME, body(items), { bandwidth: 2, ridge }).then(accepted),
  options: ({ service }, { ridge }) => service.changeOptions(NAME, { ridge }).then(accepted),
  delete: ({ service }) => service.delete(NAME).then(() => ({})),
  upsert: ({ service }, { items }) => service.upsertItems(NAME, body(items), {}).then(written),
  put: ({ change }, { item }) => change({ kind: 'put', id: item.id, body: json(item) }),
  remove: ({ change }, { ids }) => change({ kind: 'removeMany', body: json({ ids }) }),
  removeBelow: ({ change }, { below }) =>
    change({ kind: 'removeMany', body: json({ filter: { rank: { $lt: below } } }) }),
  patch: ({ change }, { ids, field }) =>
    change({ kind: 'patchMany', body: json(ids.map((id) => ({ id, metadata: { [field]: 1 } }))) }),
  compact: ({ store }) =>
    store.catalogue
      .update(NAME, withCompaction(randomUUID(), store.catalogue.get(NAME)?.ready?.id ?? ''))
      .then(() => ({})),
  // A job may end in a step that changes nothing, so it promises nothing.
  job: ({ jobs }, { uploadId }) =>
    jobs.handler({ name: NAME, uploadId }, new AbortController().signal, () => {}).then(() => undefined),
};

/** A service whose jobs run only when the simulation says so. */
async function startReplica(store, cacheBytes) {
  const jobs = { work: (handler) => Object.assign(jobs, { handler }), progress() {}, async stop() {} };
  const settings = { cacheBytes, limits: DEFAULT_LIMITS, workers: 1, queues: DEFAULT_QUEUE_BOUNDS, log: SILENT };
  const service = new StoredDatasets({ ...store, jobs, shards: undefined }, settings);
  await service.start();
  return { store, service, jobs, change: (request) => service.changeItems(NAME, request).then(written) };
}

function callMaker(pick) {
  let stamp = 0;
  const ids = () => [...new Set(Array.from({ length: 1 + pick(4) }, () => `item${pick(8)}`))];
  const item = (id) => ({ id, vector: [++stamp % 13, pick(9)], metadata: { rank: pick(10), stamp } });
  const makers = {
    upload: () => ({ items: ids().map(item), ridge: ++stamp / 2 ** 20 }),
    options: () => ({ ridge: ++stamp / 2 ** 20 }),
    upsert: () => ({ items: ids().map(item) }),
    put: () => ({ item: item(ids()[0]) }),
    remove: () => ({ ids: ids() }),
    removeBelow: () => ({ below: pick(12) }),
    patch: () => ({ ids: ids().slice(0, 2), field: `field${++stamp}` }),
  };
  return (kind) => ({ kind, ...makers[kind]?.() });
}

const WEIGHTS = {
  upload: 2,
  options: 2,
  delete: 1,
  upsert: 5,
  put: 8,
  remove: 3,
  removeBelow: 2,
  patch: 6,
  compact: 5,
};
const KINDS = Object.entries(WEIGHTS).flatMap(([kind, weight]) => Array(weight).fill(kind));

/** What a replica shows, and the slates of its revision. */
async function observe({ store, service }) {
  await store.journals.refresh();
  const record = store.catalogue.get(NAME);
  if (!record) return { seen: NOTHING };
  const pending = pendingVersions(record).map(({ version, options }) => ({ version, ridge: options.ridge }));
  const seen = { lastVersion: record.lastVersion, serving: null, pending };
  if (!record.ready) return { seen };
  const { version, revision, kernel, items: count, error } = await service.describe(NAME);
  const request = { dataset: NAME, k: 2, count: 3, seed: 1, shortfall: 'truncate', minRevision: revision };
  const answer = await service.sample(request);
  const { items } = await service.items(NAME, 0, 100);
  expect([answer.revision, items.length, error]).toEqual([revision, count, undefined]);
  return { seen: { ...seen, serving: { version, ridge: kernel.ridge, items } }, revision, slates: answer.samples };
}

const againAfterFault = (replica) => (error) => {
  if (!['storage_full', 'overloaded', 'EIO'].includes(error.code)) throw error;
  return observe(replica);
};

/**
 * Faults are of the operations on files under `root`, and of whatever else reports to `disk`. `open` gives a store,
 * and `afterCrash` may damage what the crashed one left. Resolves to counts of what happened.
 */
export async function simulate({
  faults,
  replicas: count,
  root,
  open,
  afterCrash,
  afterRestart,
  observer,
  crashOneIn,
}) {
  vi.spyOn(Pool.prototype, 'run').mockImplementation(async (name, input) => TASKS[name](input, () => {}));
  const random = seededRandom(SEED, 0);
  const pick = (below) => Math.floor(random() * below);
  const make = callMaker(pick);
  // With the smaller cache, the vectors stay on disk.
  const start = async () => startReplica(await open(), pick(4) ? 2 ** 26 : 1);
  const replicas = [];
  while (replicas.length < count) replicas.push(await start());
  const tally = { faults: 0, crashes: 0, acknowledged: 0, compactions: 0, carried: 0 };
  let model = NOTHING;
  let last = {};

  function jobCalls() {
    const pending = replicas[0].store.catalogue.get(NAME)?.pending ?? [];
    return pending.map(({ id, options, derived }) => ({
      kind: 'job',
      uploadId: id,
      ridge: !derived?.compaction && options.ridge,
    }));
  }

  async function step(calls, fault = {}) {
    const before = replicas[0].store.catalogue.get(NAME)?.ready;
    watchDisk(root, { observer, ...fault });
    const settled = await Promise.allSettled(calls.map((call) => CALLS[call.kind](replicas[pick(count)], call)));
    const hit = fault.failFrom && disk.operations[fault.failFrom - 1];
    const crashed = hit && fault.failTo === Number.POSITIVE_INFINITY;
    const victim = pick(count);
    if (crashed) await replicas[victim].service.close().catch(() => undefined);
    watchDisk(root, { observer });
    if (crashed) {
      afterCrash?.(pick);
      replicas[victim] = await start();
      afterRestart?.(replicas[victim].store);
    }
    const where = () => JSON.stringify({ seed: SEED, tally, hit, fault, model, calls });
    let promised = 0;
    for (const [at, { value, reason }] of settled.entries()) {
      const { revision = 0, ...answer } = value ?? {};
      promised = Math.max(promised, revision);
      calls[at].outcome = value ? answer : REFUSALS.find((code) => code === reason?.code);
      if (reason && !calls[at].outcome && !hit && calls[at].kind !== 'job') throw new Error(where(), { cause: reason });
      if (value) tally.acknowledged++;
    }
    // A load that began in the background may have met the fault, and fails for the first request that joins it.
    const look = (replica) => (hit ? observe(replica).catch(againAfterFault(replica)) : observe(replica));
    const [now, ...others] = await Promise.all(replicas.map(look));
    const explained = explain(model, calls, now.seen);
    if (!explained) throw new Error(`No order of the calls leaves ${JSON.stringify(now.seen)}: ${where()}`);
    for (const other of others) expect(other).toEqual(now);
    if (now.revision && !calls.some(({ kind }) => kind === 'delete')) {
      expect(now.revision).toBeGreaterThanOrEqual(Math.max(promised, last.revision ?? 0));
      if (now.revision === last.revision) expect([now.seen.serving, now.slates]).toEqual([model.serving, last.slates]);
    }
    [model, last] = [explained, now];
    const after = replicas[0].store.catalogue.get(NAME)?.ready;
    if (after?.derived && after.id !== before?.id) {
      tally.compactions += Number(after.derived.compaction);
      tally.carried += Number(after.journal?.revision > after.folded);
    }
    tally.faults += hit ? 1 : 0;
    tally.crashes += crashed ? 1 : 0;
    return hit;
  }

  try {
    for (let steps = 1; tally.faults < faults; steps++) {
      const jobs = jobCalls();
      const calls = Array.from({ length: 1 + pick(3) }, () =>
        make(model.lastVersion ? KINDS[pick(KINDS.length)] : 'upload'),
      );
      if (jobs.length > 0 && pick(4)) calls.unshift(jobs[pick(jobs.length)]);
      const failFrom = 1 + pick(calls[0].kind === 'job' ? 90 : 12 * calls.length);
      const lasts = pick(crashOneIn) === 0 ? Number.POSITIVE_INFINITY : [0, 0, 1 + pick(12)][pick(3)];
      const hit = await step(calls, { failFrom, failTo: failFrom + lasts, code: pick(2) ? 'EIO' : 'ENOSPC' });
      // A failure that outlasts the attempt to take a commit back leaves it in doubt, until the next one.
      if (hit && lasts > 0 && lasts < Number.POSITIVE_INFINITY) await step([make(model.serving ? 'put' : 'upload')]);
      // An upload that meets five crashes is failed as their cause, which the model leaves out.
      const unlucky = replicas[0].store.catalogue.get(NAME)?.pending.some(({ attempts }) => attempts >= 4);
      const drain = steps % 50 === 0 || jobs.length > 3 || unlucky;
      // Whatever was acknowledged is prepared in the end. A derived upload takes two jobs.
      for (let runs = 0; drain && jobCalls().length > 0; runs++) {
        expect(runs).toBeLessThan(3);
        await step(jobCalls().slice(-1));
      }
    }
  } finally {
    watchDisk(undefined);
    for (const { service } of replicas) await service.close();
  }
  if (process.env.DPP_FAULTS) process.stdout.write(`${JSON.stringify(tally)}\n`);
  return tally;
}
