import { rmSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { writerOf } from '../datasets/changes/support.js';
import { filesIn, openService, points, put, tempFolder } from '../datasets/support.js';
import { runCommand } from '../support/command.js';
import { eventually, clusterTest as test, useClusters } from './support/cluster.js';

const newCluster = useClusters();

test('a data folder is copied with its versions, changes and slates, and what cannot be copied is named', async () => {
  const cluster = await newCluster();
  const { service, dataDir } = await openService();
  await put(service, 'damaged', points(20, 4));
  const [items] = filesIn(dataDir, 'blobs', '.items');
  await put(service, 'stateless', points(30, 4));
  const states = filesIn(dataDir, 'blobs', '.state');
  for (const count of [40, 50]) await put(service, 'shop', points(count, 4));
  await writerOf(service).upsert(points(3, 4, 'new'));
  await writerOf(service).remove({ ids: ['p0', 'new1'] });
  await writerOf(service, 'stateless').remove({ ids: ['p0'] });
  const names = ['shop', 'stateless'];
  const expected = await Promise.all(names.map((dataset) => service.sample({ dataset, k: 4, count: 5, seed: 7 })));
  await service.close();
  writeFileSync(items, 'damage', { flag: 'r+' });
  for (const state of states) rmSync(state);

  const first = runCommand(['copy-to-cluster', dataDir], cluster.env);
  expect(await first.exitCode).toBe(1);
  expect(first.output()).toMatch(/Copied shop\.\nCopied stateless\./);
  expect(first.output()).toMatch(/Not copied:\ndamaged: .* is damaged/);

  const again = runCommand(['copy-to-cluster', dataDir], cluster.env);
  const mistaken = runCommand(['copy-to-cluster', tempFolder()], cluster.env);
  const replica = await cluster.replica();
  await again.printed(/Skipped shop/);
  expect(await mistaken.exitCode).toBe(2);
  const served = () => Promise.all(names.map(async (name) => (await replica.sample(name)).body));
  await eventually(async () => expect(await served()).toEqual(expected));
  expect(expected[0]).toMatchObject({ version: 2, revision: 4 });
});
