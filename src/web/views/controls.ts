import type { Dataset, SampleRequest } from '../api/types.js';
import { find } from './dom.js';

const form = find<HTMLFormElement>('#controls');
const dataset = find<HTMLSelectElement>('#dataset');
const method = find<HTMLSelectElement>('#method');
const k = find<HTMLInputElement>('#k');
const seed = find<HTMLInputElement>('#seed');

export function onControls(open: (name: string) => void, draw: () => void): void {
  form.addEventListener('change', ({ target }) => (target === dataset ? open(dataset.value) : draw()));
  find('#retry').addEventListener('click', draw);
  find('#again').addEventListener('click', () => {
    seed.valueAsNumber = seed.validity.valid ? (seed.valueAsNumber + 1) % Number.MAX_SAFE_INTEGER : 1;
    draw();
  });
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
export function fitSize({ items, dimensions, kernel }: Dataset): void {
  const rank = kernel.type === 'cosine' || kernel.type === 'linear' ? dimensions : items;
  k.valueAsNumber = Math.min(Number(k.defaultValue), Math.ceil(items / 2), rank);
}

export function readControls(): Pick<SampleRequest, 'k' | 'seed' | 'method'> {
  if (!k.validity.valid) throw new Error(`Here k is a whole number from ${k.min} to ${k.max}.`);
  if (!seed.validity.valid) throw new Error('The seed is a whole number, 0 or more, below 2⁵³.');
  return { k: k.valueAsNumber, seed: seed.valueAsNumber, method: method.value === 'auto' ? undefined : method.value };
}
