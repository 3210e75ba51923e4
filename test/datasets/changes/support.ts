import { expect, vi } from 'vitest';
import { body } from '../support.js';

const json = (value) => Buffer.from(JSON.stringify(value));

/** Calls on one dataset of a service. */
export function writerOf(service, name = 'shop') {
  const change = (kind, value, id?) => service.changeItems(name, { kind, ...(id && { id }), body: json(value) });
  return {
    upsert: (items) => service.upsertItems(name, body(items), {}),
    put: (item) => change('put', item, item.id),
    patch: (patches) => change('patchMany', patches),
    remove: (which) => change('removeMany', which),
    sample: (more = {}) => service.sample({ dataset: name, k: 3, count: 5, seed: 4, ...more }),
    async exported() {
      const text = Buffer.concat(await (await service.exportItems(name)).lines.toArray()).toString();
      return text.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
    },
  };
}

/** The dataset of the fixtures of version 2. */
export async function expectChangedGrid(service) {
  const grid = writerOf(service, 'grid');
  const item = (row) => ({ id: `Ünï/${row}`, vector: [row % 4, Math.floor(row / 4)], quality: 1, metadata: { row } });
  const patched = { ...item(1), quality: 2, metadata: { row: 1, sale: true } };
  expect(await service.describe('grid')).toMatchObject({ version: 2, revision: 6, items: 5, kernel: { ridge: 0.125 } });
  expect(await grid.exported()).toEqual([...[3, 4, 5, 6].map(item), patched]);
  expect((await grid.sample({ k: 5 })).samples[0].items).toHaveLength(5);
  expect(await grid.put(item(0))).toMatchObject({ added: 1, items: 6 });
}

/** The time allows for a busy machine. */
export const until = (check) => vi.waitFor(check, { timeout: 100_000, interval: 10 });
