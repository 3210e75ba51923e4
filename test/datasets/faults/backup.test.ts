import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { writerOf } from '../changes/support.js';
import { openService, points, put, tempFolder } from '../support.js';
import { register, settledStamps } from './stamped.mjs';

const manual = readFileSync(new URL('../../../docs/storage.md', import.meta.url), 'utf8');
const [backUp, restore] = [...manual.split('## Backup and restore')[1].matchAll(/```sh\n(.*?)```/gs)].map((m) => m[1]);

const shell = (script, DPP_DATA_DIR, BACKUP) =>
  spawnSync('sh', ['-c', script], { env: { PATH: process.env.PATH, DPP_DATA_DIR, BACKUP } }).status;

test('the commands in the manual back up a running server, and restore its slates, its changes and its pending upload', async () => {
  const { service, dataDir } = await openService();
  await (await register(service, 'shop', 1)).ready();
  const request = { dataset: 'shop', k: 3, count: 5, seed: 4 };
  const slates = await service.sample(request);
  await put(service, 'live', points(9, 2));
  await writerOf(service, 'live').remove({ ids: ['p3'] });
  const changed = await writerOf(service, 'live').sample();
  await register(service, 'late', 2);
  // A write in the middle of a backup makes it fail, and the manual says to run it again.
  const backup = await vi.waitFor(() => {
    const path = join(tempFolder(), 'backup');
    expect(shell(backUp, dataDir, path)).toBe(0);
    return path;
  }, 30_000);
  await service.delete('shop');

  const restored = join(tempFolder(), 'data');
  expect(shell(restore, restored, backup)).toBe(0);
  const again = (await openService({ dataDir: restored })).service;
  expect(await writerOf(again, 'live').sample()).toEqual(changed);
  await again.delete('live');
  expect(await settledStamps(again)).toEqual({ shop: 1, late: 2 });
  expect(await again.sample(request)).toEqual(slates);
});
