import { availableParallelism } from 'node:os';
import type { Limits } from '../limits.js';
import type { ClusterSettings } from '../store/cluster/settings.js';
import { openLocalStore } from '../store/local/open.js';
import { type Log, SILENT } from '../store/log.js';
import { PreparingOnly } from './preparing-only.js';
import type { DatasetService } from './service.js';
import { StoredDatasets } from './stored-datasets.js';

export interface DatasetSettings {
  dataDir: string;
  cacheBytes: number;
  limits: Limits;
  /** Threads that one preparation or one request may use. By default, one for each core. */
  workers?: number;
  log?: Log;
  /** Makes this process a replica. The cluster's packages are loaded only then. */
  cluster?: ClusterSettings;
}

/** Opens the store, starts the workers, and resumes the preparations that an earlier process left. */
export async function openDatasets(settings: DatasetSettings): Promise<DatasetService> {
  const { dataDir, cluster, cacheBytes, limits, workers = availableParallelism(), log = SILENT } = settings;
  const store = cluster
    ? await (await import('../store/cluster/open.js')).openClusterStore(cluster, log)
    : await openLocalStore(dataDir, log);
  const Service = cluster?.role === 'prepare' ? PreparingOnly : StoredDatasets;
  const datasets = new Service(store, { cacheBytes, limits, workers, log });
  try {
    await datasets.start();
  } catch (error) {
    await datasets.close();
    throw error;
  }
  return datasets;
}
