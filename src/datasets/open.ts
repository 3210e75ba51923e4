import { availableParallelism } from 'node:os';
import type { Limits } from '../limits.js';
import { openLocalStore } from '../store/local/open.js';
import { type Log, SILENT } from '../store/log.js';
import type { DatasetService } from './service.js';
import { StoredDatasets } from './stored-datasets.js';

export interface DatasetSettings {
  dataDir: string;
  cacheBytes: number;
  limits: Limits;
  /** Threads that one preparation or one request may use. By default, one for each core. */
  workers?: number;
  log?: Log;
}

/** Opens the store, starts the workers, and resumes the preparations that an earlier process left. */
export async function openDatasets(settings: DatasetSettings): Promise<DatasetService> {
  const { dataDir, cacheBytes, limits, workers = availableParallelism(), log = SILENT } = settings;
  const store = await openLocalStore(dataDir, log);
  const datasets = new StoredDatasets(store, { cacheBytes, limits, workers, log });
  try {
    await datasets.start();
  } catch (error) {
    await datasets.close();
    throw error;
  }
  return datasets;
}
