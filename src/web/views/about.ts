import type { Atlas } from '../data/atlas.js';
import { find } from './dom.js';
import { count, percent, plural } from './words.js';

/** Says what the maps show and what they leave out, with the dataset's warnings. */
export function showAbout({ dataset, entries, varianceKept }: Atlas): void {
  const { items, dimensions, kernel, warnings } = dataset;
  const shown = entries.size < items ? `${count(entries.size)} of the` : 'all';
  find('#about').textContent =
    `The maps show ${shown} ${plural(items, 'item')} on two principal components, which keep ${percent(varianceKept)} ` +
    `of their variance. Slates come from the whole dataset (${kernel.type} kernel), and distances are measured in ` +
    `its ${plural(dimensions, 'dimension')}.`;
  find('#warnings').textContent = warnings.join('\n');
}
