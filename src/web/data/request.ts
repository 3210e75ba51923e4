import type { SampleRequest } from '../api/types.js';
import type { Catalogue, Entry } from './catalogue.js';
import type { Picks } from './picks.js';

/** What the controls say. */
export type Settings = Required<Pick<SampleRequest, 'k' | 'seed' | 'method' | 'diversity' | 'repulsion' | 'pool'>> &
  Pick<SampleRequest, 'filter'> & { maxPer?: Record<string, number> };

const idsOf = (entries: Entry[]): string[] | undefined =>
  entries.length > 0 ? entries.map(({ id }) => id) : undefined;

/** The request for one of the two slates that the server draws. `random` is a draw in which nothing repels. */
export function requestFor(
  policy: 'dpp' | 'random',
  { dataset, minRevision }: Catalogue,
  picks: Picks,
  settings: Settings,
): SampleRequest {
  const { k, seed, pool, diversity, filter, maxPer } = settings;
  const { method, repulsion } = policy === 'dpp' ? settings : { method: 'sequential', repulsion: 0 };
  return {
    dataset: dataset.name,
    ...(picks.like && { like: [picks.like.id], pool, diversity }),
    k,
    seed,
    method: method === 'auto' ? undefined : method,
    repulsion: method === 'sequential' ? repulsion : undefined,
    filter,
    rules: maxPer && { maxPer },
    include: idsOf(picks.marked('pinned')),
    exclude: idsOf(picks.marked('excluded')),
    unlike: idsOf(picks.seen(policy)),
    minRevision,
    shortfall: 'truncate',
    withMetadata: true,
  };
}
