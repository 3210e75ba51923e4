import { listDatasets, watchDataset } from './api/calls.js';
import type { Dataset } from './api/types.js';
import { Comparison } from './comparison.js';
import { type Atlas, loadAtlas } from './data/atlas.js';
import { showAbout } from './views/about.js';
import { Activity } from './views/activity.js';
import { fitSize, onControls, showDatasets } from './views/controls.js';
import { enableCopy } from './views/curl-box.js';
import { find } from './views/dom.js';
import { enableUploads } from './views/upload-dialog.js';
import { percent } from './views/words.js';

const activity = new Activity(find('main'), find('#error'));
const comparison = new Comparison(draw);
let wanted = new URLSearchParams(location.search).get('dataset');
let atlas: Atlas | undefined;

function open(name: string): void {
  wanted = name;
  atlas = undefined;
  history.replaceState(null, '', `?${new URLSearchParams({ dataset: name })}`);
  draw();
}

function draw(): void {
  activity.run(async (signal) => {
    for (;;) {
      atlas ??= await load(signal);
      if (!atlas || (await comparison.draw(atlas, signal))) return;
      atlas = undefined;
    }
  });
}

/** Maps the wanted dataset, or else the first that is ready. Resolves with nothing on an empty server. */
async function load(signal: AbortSignal): Promise<Atlas | undefined> {
  find('#results').hidden = true;
  find('#loading').textContent = 'Loading…';
  const datasets = await listDatasets(signal);
  const chosen =
    datasets.find(({ name }) => name === wanted) ?? datasets.find(({ status }) => status === 'ready') ?? datasets.at(0);
  showDatasets(datasets, chosen?.name);
  if (!chosen) return undefined;
  wanted = chosen.name;
  fitSize(chosen);

  const dataset = await watchDataset(chosen.name, signal, stillPreparing);
  if (dataset.status === 'failed') throw new Error(`${dataset.name} cannot be used. ${dataset.error?.detail}`);
  const loaded = await loadAtlas(dataset, signal);
  signal.throwIfAborted();
  comparison.picks.clear();
  showAbout(loaded);
  return loaded;
}

function stillPreparing({ status, pending }: Dataset): boolean {
  if (status !== 'preparing') return false;
  find('#loading').textContent = `Preparing: ${pending?.phase}, ${percent(pending?.progress ?? 0)}`;
  return true;
}

onControls(open, draw);
enableUploads(open);
enableCopy();
draw();
