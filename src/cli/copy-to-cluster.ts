import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { copyDataset } from '../store/cluster/copy.js';
import { type ClusterStore, openClusterStore } from '../store/cluster/open.js';
import { openLocalStore } from '../store/local/open.js';
import { SILENT } from '../store/log.js';
import type { Store } from '../store/store.js';
import { readSettings } from './settings.js';
import { UsageError } from './usage-error.js';

/** Copies all that it can, and then fails if anything was left behind. */
export async function copyToCluster(folder: string, variables: NodeJS.ProcessEnv): Promise<void> {
  // Nothing listens, so the rule about keys and open hosts does not apply.
  const { cluster } = readSettings({ ...variables, HOST: undefined });
  if (!cluster) throw new UsageError('Set DPP_DATABASE_URL to the database of the cluster to copy into.');
  if (!existsSync(join(folder, 'catalogue'))) throw new UsageError(`${folder} is not a data folder of dpp-server.`);
  const faults: string[] = [];
  // The embedded store tells its log of each record that it cannot read.
  const error = (fields: object): void => void faults.push((fields as { err: Error }).err.message);
  const from = await openLocalStore(folder, { ...SILENT, error });
  try {
    const to = await openClusterStore(cluster, SILENT);
    faults.push(...(await copyAll(from, to).finally(() => to.close())));
  } finally {
    await from.close();
  }
  if (faults.length > 0) throw new Error(`Not copied:\n${faults.join('\n')}`);
}

async function copyAll(from: Store, to: ClusterStore): Promise<string[]> {
  const faults: string[] = [];
  for (const record of from.catalogue.list().toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
    try {
      const copied = await copyDataset(record, from, to);
      console.log(
        copied ? `Copied ${record.name}.` : `Skipped ${record.name}: the cluster has a dataset of that name.`,
      );
    } catch (error) {
      const { message, cause } = error as Error;
      faults.push(`${record.name}: ${cause instanceof Error ? cause.message : message}`);
    }
  }
  return faults;
}
