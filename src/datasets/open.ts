import type { Limits } from '../limits.js';
import type { ClusterSettings } from '../store/cluster/settings.js';
import { openLocalStore } from '../store/local/open.js';
import { type Log, SILENT } from '../store/log.js';
import { PreparingOnly } from './preparing-only.js';
import { DEFAULT_QUEUE_BOUNDS, type QueueBounds } from './queue-bounds.js';
import type { DatasetService } from './service.js';
import { StoredDatasets } from './stored-datasets.js';
import { usableCores } from './workers/cores.js';

export interface DatasetSettings {
  dataDir: string;
  cacheBytes: number;
  limits: Limits;
  queues?: Partial<QueueBounds>;
  /** Threads that one preparation or one request may use. By default, one for each core within the CPU quota. */
  workers?: number;
  log?: Log;
  /** Makes this process a replica. The cluster's packages are loaded only then. */
  cluster?: ClusterSettings;
}

/** Opens the store, starts the workers, and resumes the preparations that an earlier process left. */
export async function openDatasets(settings: DatasetSettings): Promise<DatasetService> {
  const { dataDir, cluster, cacheBytes, limits, workers = usableCores(), log = SILENT } = settings;
  const store = cluster
    ? await (await import('../store/cluster/open.js')).openClusterStore(cluster, log)
    : await openLocalStore(dataDir, log);
  const Service = cluster?.role === 'prepare' ? PreparingOnly : StoredDatasets;
  const resolved = { cacheBytes, limits, queues: { ...DEFAULT_QUEUE_BOUNDS, ...settings.queues }, workers, log };
  const datasets = new Service(store, resolved);
  try {
    await datasets.start();
  } catch (error) {
    await datasets.close();
    throw error;
  }
  return datasets;
}
