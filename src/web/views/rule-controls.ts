import type { Facet } from '../data/facets.js';
import type { Settings } from '../data/request.js';
import { find, stamp } from './dom.js';

const filter = find<HTMLSelectElement>('#filter');
const caps = find('#caps');

/** Offers a filter on each value, and a cap on each field. */
export function showFacets(facets: Facet[]): void {
  const groups = facets.map(({ field, values }) => {
    const group = Object.assign(document.createElement('optgroup'), { label: field });
    group.append(...values.map((value) => new Option(`${field}: ${value}`, JSON.stringify({ [field]: value }))));
    return group;
  });
  filter.replaceChildren(new Option(facets.length > 0 ? 'Every item' : 'No metadata to filter by', ''), ...groups);
  filter.disabled = facets.length === 0;
  caps.replaceChildren(
    ...facets.map(({ field }) => {
      const cap = stamp('#cap');
      find('bdi', cap).textContent = field;
      find('input', cap).dataset.field = field;
      return cap;
    }),
  );
}

export function readRules(): Pick<Settings, 'filter' | 'maxPer'> {
  const inputs = [...caps.querySelectorAll('input')];
  if (inputs.some(({ validity }) => !validity.valid)) throw new Error('A cap is a whole number, 1 or more, or empty.');
  const set = inputs.filter(({ value }) => value).map((input) => [input.dataset.field, input.valueAsNumber]);
  return {
    filter: filter.value ? JSON.parse(filter.value) : undefined,
    maxPer: set.length > 0 ? Object.fromEntries(set) : undefined,
  };
}

export function facetFields(): string[] {
  return [...filter.querySelectorAll('optgroup')].map(({ label }) => label);
}
