import pg from 'pg';
import { expect, vi } from 'vitest';
import { readSettings } from '../../src/cli/settings.js';
import { openClusterStore } from '../../src/store/cluster/open.js';
import { SILENT } from '../../src/store/log.js';
import { disk, note } from '../datasets/faults/failing-files.js';
import { faultCount, simulate } from '../datasets/faults/simulation.js';
import { tempFolder } from '../datasets/support.js';
import { clusterTest as test, useClusters } from './support/cluster.js';

vi.mock('node:fs', async (real) => (await import('../datasets/faults/failing-files.js')).failingFs(await real()));
vi.mock('node:fs/promises', async (real) =>
  (await import('../datasets/faults/failing-files.js')).failingPromises(await real()),
);
vi.mock('piscina', async () => (await import('../datasets/faults/failing-files.js')).NO_THREADS);

const newCluster = useClusters();
const faults = faultCount(60);

/** Statements fail as file operations do. Every other failing one has run, and only its answer is lost. */
function breakStatements() {
  const { query } = pg.Client.prototype;
  vi.spyOn(pg.Client.prototype, 'query').mockImplementation(async function (text, values) {
    try {
      note(`sql ${text.slice(0, 40)}`, disk.root);
    } catch (error) {
      if (disk.code === 'EIO') await query.call(this, text, values);
      throw error;
    }
    return query.call(this, text, values);
  });
}

test(`two replicas keep what they acknowledged through ${faults} faults`, { timeout: 5000 * faults }, async () => {
  const root = tempFolder();
  const { env } = await newCluster({
    volume: true,
    DPP_DATA_DIR: root,
    DPP_LOCAL_DIR: root,
    DPP_BLOB_GRACE_SECONDS: '5',
  });
  const { cluster } = readSettings({ ...env, DPP_DATABASE_URL: `${env.DPP_DATABASE_URL}?sslmode=disable` });
  breakStatements();
  const open = () => openClusterStore(cluster, SILENT);
  // What the disk has not synced does not matter here, since a crash takes the local files with it.
  const tally = await simulate({ faults, root, replicas: 2, crashOneIn: 6, observer: { note() {} }, open });
  expect(Math.min(tally.crashes, tally.acknowledged)).toBeGreaterThan(0);
});
