import type { Dataset } from '../api/types.js';
import type { Catalogue } from '../data/catalogue.js';
import { facetsOf } from '../data/facets.js';
import type { Settings } from '../data/request.js';
import { find } from './dom.js';
import { readRules, showFacets } from './rule-controls.js';

/** From this size on, the 200 nearest items hardly differ. */
const DENSE = 10_000;

const form = find<HTMLFormElement>('#controls');
const [dataset, method, pool] = ['#dataset', '#method', '#pool'].map((id) => find<HTMLSelectElement>(id));
const [k, seed, diversity, repulsion] = ['#k', '#seed', '#diversity', '#repulsion'].map((id) =>
  find<HTMLInputElement>(id),
);

export function onControls(open: (name: string) => void, draw: () => void): void {
  form.addEventListener('input', ({ target }) => {
    // An exact draw rejects slates until one obeys the caps, which is slow when they are tight.
    const capped = find('#caps').contains(target as Node) && method.value === 'auto';
    if (target === repulsion || capped) method.value = 'sequential';
    showSliders();
  });
  form.addEventListener('change', ({ target }) => {
    if (target === dataset) open(dataset.value);
    else if (target !== find('#like')) draw();
  });
  find('#retry').addEventListener('click', () => draw());
  find('#again').addEventListener('click', () => {
    seed.valueAsNumber = seed.validity.valid ? (seed.valueAsNumber + 1) % Number.MAX_SAFE_INTEGER : 1;
    draw();
  });
  showSliders();
}

function showSliders(): void {
  find('#diversity-value').textContent = diversity.valueAsNumber.toFixed(2);
  find('#repulsion-value').textContent = method.value === 'sequential' ? repulsion.value : 'for sequential';
  repulsion.classList.toggle('idle', method.value !== 'sequential');
}

/** Without an item to be like, there are no scores to weigh and no pool. */
export function showMode(scored: boolean): void {
  diversity.disabled = pool.disabled = !scored;
}

export function showDatasets(datasets: Dataset[], chosen: string | undefined): void {
  dataset.replaceChildren(...datasets.map(({ name }) => new Option(name, name, false, name === chosen)));
  form.hidden = datasets.length === 0;
  find('#empty').hidden = datasets.length > 0;
}

export function datasetNames(): string[] {
  return [...dataset.options].map(({ value }) => value);
}

/** Lowers k where the slate would be most of the dataset, or more than a kernel of low rank can give. */
export function fitControls({ dataset: { items, dimensions, kernel }, entries, scores }: Catalogue): void {
  const rank = kernel.type === 'cosine' || kernel.type === 'linear' ? dimensions : items;
  k.valueAsNumber = Math.max(1, Math.min(Number(k.defaultValue), Math.ceil(items / 2), rank));
  // Each item of a pool that the page has not read costs a request.
  pool.value = items >= DENSE && entries.size >= items ? '1000' : '200';
  find<HTMLButtonElement>('#add').disabled = !scores;
  showFacets(facetsOf([...entries.values()].map(({ item }) => item)));
}

export function readControls(): Settings {
  if (!k.validity.valid) throw new Error(`Here k is a whole number from ${k.min} to ${k.max}.`);
  if (!seed.validity.valid) throw new Error('The seed is a whole number, 0 or more, below 2⁵³.');
  return {
    k: k.valueAsNumber,
    seed: seed.valueAsNumber,
    method: method.value,
    pool: Number(pool.value),
    diversity: diversity.valueAsNumber,
    repulsion: repulsion.valueAsNumber,
    ...readRules(),
  };
}
