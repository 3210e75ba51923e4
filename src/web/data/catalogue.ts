import { getItem, getPage } from '../api/calls.js';
import type { Dataset, Item, Written } from '../api/types.js';
import { type Metric, metricOf } from './metric.js';
import { pagesToLoad } from './subsample.js';

/** An item as the page shows it. */
export interface Entry {
  id: string;
  label: string;
  colour?: string;
  /** As the kernel sees it. */
  vector?: number[];
  item: Item;
}

/** What the page has read of one version of a dataset: all of a small one, and a growing part of a large one. */
export class Catalogue {
  readonly dataset: Dataset;
  readonly metric: Metric;
  readonly entries = new Map<string, Entry>();
  size: number;
  /** Of the page's last write, which a replica must have seen before it draws. */
  minRevision?: number;

  constructor(dataset: Dataset, items: Item[]) {
    this.dataset = dataset;
    this.metric = metricOf(dataset.kernel);
    this.size = dataset.items;
    for (const item of items) this.keep(item);
  }

  static async load(dataset: Dataset, signal: AbortSignal): Promise<Catalogue> {
    const pages = pagesToLoad(dataset.items, dataset.dimensions);
    const items = await Promise.all(pages.map(({ offset, limit }) => getPage(dataset.name, offset, limit, signal)));
    return new Catalogue(dataset, items.flat());
  }

  /** A similarity matrix has no vectors to score by, so `like` does not apply to it. */
  get scores(): boolean {
    return this.dataset.kernel.type !== 'precomputed';
  }

  keep(item: Item): Entry {
    const vector = item.vector && this.metric.seen(item.vector);
    const entry = { id: item.id, label: labelOf(item), colour: colourOf(item), vector, item };
    this.entries.set(item.id, entry);
    return entry;
  }

  /** Answers carry no vectors, so an item is fetched if it is new to the page, or if its metadata has changed. */
  locate(items: Item[], signal?: AbortSignal): Promise<Entry[]> {
    const located = async (item: Item): Promise<Entry> => {
      const known = this.entries.get(item.id);
      if (known && JSON.stringify(known.item.metadata ?? {}) === JSON.stringify(item.metadata ?? {})) return known;
      return this.keep((await getItem(this.dataset.name, item.id, signal)) ?? item);
    };
    return Promise.all(items.map(located));
  }

  /** Entries whose label holds `text` or whose id is `text`, the shortest labels first. */
  search(text: string): Entry[] {
    const wanted = text.trim().toLowerCase();
    const found = [...this.entries.values()].filter(({ label }) => label.toLowerCase().includes(wanted));
    const named = this.entries.get(text);
    return [...new Set([...(named ? [named] : []), ...found.sort((a, b) => a.label.length - b.label.length)])];
  }

  wrote({ items, revision }: Written): void {
    this.size = items;
    this.minRevision = revision;
  }
}

/** The metadata field that holds an item's title, if any does. */
export function titleField(metadata: Item['metadata'] = {}): string | undefined {
  const isTitle = (value: unknown): boolean =>
    typeof value === 'number' || (typeof value === 'string' && !!value.trim());
  return ['label', 'title', 'name'].find((field) => isTitle(metadata[field]));
}

function labelOf({ id, metadata = {} }: Item): string {
  const field = titleField(metadata);
  return field ? String(metadata[field]) : id;
}

/** A hex code or a colour's name, and nothing else that CSS would interpret. */
function colourOf({ metadata = {} }: Item): string | undefined {
  const colour = metadata.color ?? metadata.colour;
  return typeof colour === 'string' && /^#?\w+$/.test(colour) && CSS.supports('color', colour) ? colour : undefined;
}
