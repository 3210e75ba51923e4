import { getItem, getPage, sample } from '../api/calls.js';
import type { Item, SampleRequest, Samples } from '../api/types.js';
import type { Atlas, Entry } from './atlas.js';
import { seeded, shuffled } from './random.js';
import { type Spread, spreadOf } from './spread.js';

export interface Slate {
  entries: Entry[];
  spread?: Spread;
  /** As the browser sees it, with the network. */
  milliseconds: number;
}

export async function dppSlate(
  atlas: Atlas,
  request: SampleRequest,
  signal: AbortSignal,
): Promise<Slate & { answer: Samples }> {
  const start = performance.now();
  const answer = await sample(request, signal);
  const milliseconds = performance.now() - start;
  const located = async (item: Item): Promise<Entry> =>
    atlas.entries.get(item.id) ?? atlas.place((await getItem(request.dataset, item.id, signal)) ?? item);
  // A newer version's vectors do not belong on this map.
  const items = answer.version === atlas.dataset.version ? answer.samples[0].items : [];
  const entries = await Promise.all(items.map(located));
  return { entries, spread: spreadOf(entries), milliseconds, answer };
}

/** The pinned items, and others with equal chances from the whole dataset, less the excluded ones. */
export async function uniformSlate(
  atlas: Atlas,
  { dataset, k, seed, exclude = [] }: SampleRequest,
  pinned: Entry[],
  signal: AbortSignal,
): Promise<Slate> {
  const start = performance.now();
  const barred = new Set([...exclude, ...pinned.map(({ id }) => id)]);
  const offsets = shuffled(atlas.dataset.items, seeded(seed));
  const entries = [...pinned];
  while (entries.length < k) {
    const batch = Array.from({ length: k - entries.length }, () => offsets.next().value).filter(
      (at) => at !== undefined,
    );
    if (batch.length === 0) break;
    const items = (await Promise.all(batch.map((offset) => getPage(dataset, offset, 1, signal)))).flat();
    entries.push(...items.filter(({ id }) => !barred.has(id)).map(atlas.place));
  }
  const milliseconds = performance.now() - start;
  return { entries, spread: spreadOf(entries), milliseconds };
}
