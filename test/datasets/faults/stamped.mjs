// Uploads that carry a number in their options, size, ids and vectors, so that a mix of two can be told.
import assert from 'node:assert/strict';
import { Readable } from 'node:stream';

const countOf = (stamp) => 60 + (stamp % 37);
const itemOf = (stamp, row) => ({ id: `${stamp}:${row}`, vector: [stamp, row % 7, row % 11, row % 13] });

export function register(service, name, stamp) {
  const lines = Array.from({ length: countOf(stamp) }, (_, row) =>
    Buffer.from(`${JSON.stringify(itemOf(stamp, row))}\n`),
  );
  return service.register(name, Readable.from(lines), { ridge: stamp / 2 ** 20, landmarks: 20, maxK: 3 });
}

/** The stamp of a slate's items, or null when nothing serves. */
export async function sampledStamp(service, name) {
  try {
    const { samples, version } = await service.sample({ dataset: name, k: 3, count: 4 });
    const ids = samples.flatMap((slate) => slate.items.map((item) => item.id));
    const stamps = new Set(ids.map((id) => Number.parseInt(id, 10)));
    assert.equal(stamps.size, 1);
    return { stamp: [...stamps][0], version };
  } catch (error) {
    if (error.code === 'dataset_not_found' || error.code === 'dataset_not_ready') return null;
    throw error;
  }
}

/** Waits for the preparations, and gives each dataset's stamp once all its parts agree on it. */
export async function settledStamps(service) {
  while ((await service.list()).some((each) => each.pending)) await new Promise((resolve) => setTimeout(resolve, 5));
  const stamps = {};
  for (const { name, status, error, kernel, items, version } of await service.list()) {
    assert.deepEqual({ status, error }, { status: 'ready', error: undefined });
    const stamp = kernel.ridge * 2 ** 20;
    assert.deepEqual(await sampledStamp(service, name), { stamp, version });
    assert.equal(items, countOf(stamp));
    const expected = Array.from({ length: items }, (_, row) => itemOf(stamp, row));
    assert.deepEqual((await service.items(name, 0, 1000)).items, expected);
    stamps[name] = stamp;
  }
  return stamps;
}
