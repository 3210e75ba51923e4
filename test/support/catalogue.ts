// A prepared dataset that answers requests on this thread, with no store, worker or HTTP in between.

import { memoryVectors } from '../../src/dpp/kernel/items.js';
import { seededRandom } from '../../src/dpp/numbers/random.js';
import { prepare } from '../../src/dpp/prepare.js';
import { DEFAULT_LIMITS } from '../../src/limits.js';
import { answer } from '../../src/request/answer.js';
import { checkRequest } from '../../src/request/check.js';
import { Tail } from '../../src/store/tail/tail.js';

export function gaussians(count, dimensions, seed = 1) {
  const random = seededRandom(seed, 0);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return Array.from({ length: count }, () => Array.from({ length: dimensions }, normal));
}

export function itemsOf(vectors, { quality, metadata } = {}) {
  const values = new Float32Array(vectors.length * vectors[0].length);
  vectors.forEach((vector, row) => {
    values.set(vector, row * vector.length);
  });
  return {
    vectors: memoryVectors(values.buffer, vectors.length, vectors[0].length),
    quality: quality ? Float64Array.from(quality) : null,
    idOf: String,
    rowOf: (id) => (/^\d+$/.test(id) && Number(id) < vectors.length ? Number(id) : -1),
    metadataOf: (row) => metadata?.[row],
  };
}

export function cachingHost() {
  const cache = new Map();
  return {
    cache,
    work: 0,
    remember(key, build) {
      if (!cache.has(key)) cache.set(key, build());
      return cache.get(key);
    },
    beforeWork(seconds) {
      this.work += seconds;
    },
  };
}

export function ask(dataset, fields, host = cachingHost(), limits = {}) {
  const request = { seed: 1, ...fields };
  const allowed = { ...DEFAULT_LIMITS, count: 1e6, ...limits };
  checkRequest(request, allowed);
  return answer(dataset, request, allowed, host);
}

export const rowsOf = ({ samples }) => samples.map(({ items }) => items.map(({ id }) => Number(id)));

/**
 * `put` and `remove` change it as a store does: each is a revision, and only the memos of the last revision are
 * dropped. Give new items whole numbers as ids, since `slates` returns the ids as numbers.
 */
export function catalogue(vectors, { quality, metadata, limits, ...options } = {}) {
  const items = itemsOf(vectors, { quality, metadata });
  const tail = new Tail(items);
  const host = cachingHost();
  const sample = (fields) => ask(dataset, { dataset: 'test', ...fields }, host, limits);
  function revised(outcome) {
    dataset.items = tail.items();
    dataset.revision = (dataset.revision ?? 0) + 1;
    for (const key of host.cache.keys()) if (key.startsWith('@')) host.cache.delete(key);
    return outcome;
  }
  const dataset = {
    name: 'test',
    version: 1,
    items,
    prepared: prepare(items, options),
    host,
    sample,
    slates: (fields) => rowsOf(sample(fields)),
    put(id, vector, { quality = 1, metadata } = {}) {
      const item = { id: String(id), vector: Float32Array.from(vector), quality };
      return revised(tail.put({ ...item, metadata: JSON.stringify(metadata) ?? '' }));
    },
    remove: (id) => revised(tail.remove(String(id))),
    present: () => presentIn(dataset.items),
  };
  return dataset;
}

/** What a fresh upload of the present items would hold, in the order of their ids. */
function presentIn(items) {
  const rows = Array.from({ length: items.vectors.count }, (_, row) => row)
    .filter((row) => !items.changes?.isRemoved(row))
    .sort((a, b) => Number(items.idOf(a)) - Number(items.idOf(b)));
  const vectorAt = (row) => {
    const vector = new Float32Array(items.vectors.dimensions);
    items.vectors.read(row, 1, vector, 0);
    return Array.from(vector);
  };
  return {
    ids: rows.map((row) => Number(items.idOf(row))),
    vectors: rows.map(vectorAt),
    quality: rows.map((row) => items.quality?.[row] ?? 1),
    metadata: rows.map((row) => items.metadataOf(row)),
  };
}

/** The error that `work` throws, flattened for matching. */
export function refusal(work) {
  try {
    work();
  } catch (error) {
    return { code: error.code, detail: error.message, ...error.extras };
  }
  throw new Error('Nothing was refused.');
}
