import { expect, test, vi } from 'vitest';
import { openLocalStore } from '../../../src/store/local/open.js';
import { SILENT } from '../../../src/store/log.js';
import { blobsOf } from '../../../src/store/records.js';
import { filesIn, tempFolder } from '../support.js';
import { Unsynced } from './power-cut.js';
import { faultCount, simulate } from './simulation.js';

vi.mock('node:fs', async (real) => (await import('./failing-files.js')).failingFs(await real()));
vi.mock('node:fs/promises', async (real) => (await import('./failing-files.js')).failingPromises(await real()));
vi.mock('piscina', async () => (await import('./failing-files.js')).NO_THREADS);

const faults = faultCount(200);

test(`the embedded store keeps what it acknowledged through ${faults} faults`, { timeout: 1500 * faults }, async () => {
  const root = tempFolder();
  const unsynced = new Unsynced();
  const tally = await simulate({
    faults,
    root,
    replicas: 1,
    crashOneIn: 2,
    observer: unsynced,
    open: () => openLocalStore(root, SILENT),
    // Otherwise only the process died, and what it left unsynced may still be lost in a later crash.
    afterCrash: (pick) => pick(3) > 0 && unsynced.cutPower(pick),
    afterRestart({ catalogue }) {
      const record = catalogue.get('shop');
      const files = blobsOf(record).length + (record?.ready?.journal ? 1 : 0);
      expect([filesIn(root, 'blobs').length, filesIn(root, 'scratch').length]).toEqual([files, 0]);
    },
  });
  expect(Math.min(...Object.values(tally))).toBeGreaterThan(0);
});
