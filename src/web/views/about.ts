import type { Outcome } from '../comparison.js';
import type { Catalogue } from '../data/catalogue.js';
import { REACH_DRAWS } from '../data/slates.js';
import { find, prose } from './dom.js';
import { count, percent, plural } from './words.js';

/** Says what the maps and figures show, with the warnings of the dataset and of the draw. */
export function showAbout({ dataset, size, metric }: Catalogue, outcome: Outcome | undefined): void {
  const warnings = [...(outcome?.warnings ?? []), ...dataset.warnings];
  find('#warnings').replaceChildren(...prose(warnings.join('\n')));
  find('#about').textContent = '';
  if (!outcome) return;
  const { dots, plane, scores } = outcome.pool;
  const sentences = [
    `The maps show ${scores ? 'the pool, the best ' : ''}${count(dots.length)} of ${plural(size, 'item')}, on two`,
    `principal components that keep ${percent(plane.kept)} of their variance.`,
    scores ? 'Relevance is the mean score, from 0% for the pool’s worst item to 100% for its best.' : '',
    `The closest pair is measured by ${metric.gapName} in ${plural(dataset.dimensions, 'dimension')}.`,
    `Reach is the share of the catalogue that ${REACH_DRAWS} draws of this request show.`,
    scores ? 'The page ranks the top k and MMR from the same pool, and they never vary.' : '',
  ];
  find('#about').textContent = sentences.join(' ');
}
