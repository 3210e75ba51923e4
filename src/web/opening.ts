import { listDatasets, watchDataset } from './api/calls.js';
import type { Dataset } from './api/types.js';
import { showDatasets } from './views/controls.js';
import { find } from './views/dom.js';
import { percent } from './views/words.js';

/** Waits for the wanted dataset, or else takes the first that is ready. Resolves with nothing on an empty server. */
export async function chooseDataset(wanted: string | null, signal: AbortSignal): Promise<Dataset | undefined> {
  const datasets = await listDatasets(signal);
  const chosen =
    datasets.find(({ name }) => name === wanted) ?? datasets.find(({ status }) => status === 'ready') ?? datasets.at(0);
  showDatasets(datasets, chosen?.name);
  if (!chosen) return undefined;
  const dataset = await watchDataset(chosen.name, signal, stillPreparing);
  if (dataset.status === 'failed') throw new Error(`${dataset.name} cannot be used. ${dataset.error?.detail}`);
  return dataset;
}

function stillPreparing({ status, pending }: Dataset): boolean {
  if (status !== 'preparing') return false;
  find('#loading').textContent = `Preparing: ${pending?.phase}, ${percent(pending?.progress ?? 0)}`;
  return true;
}
