import { cpSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { STATE_VERSION } from '../../src/dpp/prepare.js';
import { writeState } from '../../src/store/state/file.js';
import { expectChangedGrid } from './changes/support.js';
import { filesIn, idsOf, openService, tempFolder } from './support.js';

// The fixture stands for folders that users already have. Never write it again: add one for each new format.
function copyOfFixture(version = 1) {
  const dataDir = tempFolder();
  cpSync(new URL(`../fixtures/store-v${version}`, import.meta.url), dataDir, { recursive: true });
  return dataDir;
}

async function expectGrid(service) {
  const response = await service.sample({ dataset: 'grid', k: 4, seed: 1 });
  expect(new Set(idsOf(response)).size).toBe(4);
  expect(await service.describe('grid')).toMatchObject({
    status: 'ready',
    version: 1,
    maxK: 4,
    kernel: { type: 'rbf', bandwidth: Math.sqrt(6), normalize: false, ridge: 0.125 },
  });
  const items = Array.from({ length: 24 }, (_, row) => ({
    id: `Ünï/${row}`,
    vector: [row % 4, Math.floor(row / 4), (row % 3) / 2],
    quality: 1 + row / 8,
    metadata: { row },
  }));
  expect(await service.items('grid', 0, 100)).toEqual({ items, total: 24 });
  expect(await service.item('grid', 'Ünï/17')).toEqual(items[17]);
}

test('a folder of format version 1 serves', async () => {
  await expectGrid((await openService({ dataDir: copyOfFixture() })).service);
});

test('a folder of format version 1 takes changes, and one of version 2 has its own', async () => {
  const { service } = await openService({ dataDir: copyOfFixture() });
  expect(await service.changeItems('grid', { kind: 'remove', id: 'Ünï/3' })).toMatchObject({ version: 1, items: 23 });
  await expectChangedGrid((await openService({ dataDir: copyOfFixture(2) })).service);
});

test('a state of another version is rebuilt once, with the same kernel', async () => {
  const dataDir = copyOfFixture();
  const [state] = filesIn(dataDir, 'blobs', '.state');
  rmSync(state);
  await writeState(state, { meaning: 'unknown' }, STATE_VERSION + 1);
  for (const rebuilds of [true, false]) {
    const { service, logged } = await openService({ dataDir });
    await expectGrid(service);
    await service.close();
    expect(logged.includes('rebuilding a state from its items')).toBe(rebuilds);
    expect(filesIn(dataDir, 'blobs')).toHaveLength(2);
  }
});
