import { getPage } from '../api/calls.js';
import type { Dataset, Item } from '../api/types.js';
import { type Point, principalPlane } from './pca.js';
import { pagesToMap } from './subsample.js';
import { unit } from './vectors.js';

/** An item as the page shows it. */
export interface Entry {
  id: string;
  label: string;
  colour?: string;
  /** As the kernel sees it. */
  vector?: number[];
  point?: Point;
}

/** One version of a dataset, laid out in two dimensions. */
export interface Atlas {
  dataset: Dataset;
  /** The subsample that is on the map, by id. */
  entries: Map<string, Entry>;
  varianceKept: number;
  /** Puts any item of the dataset on the same map. */
  place(item: Item): Entry;
}

export async function loadAtlas(dataset: Dataset, signal: AbortSignal): Promise<Atlas> {
  const pages = pagesToMap(dataset.items, dataset.dimensions);
  const items = (await Promise.all(pages.map((page) => getPage(dataset.name, page.offset, page.limit, signal)))).flat();
  const byAngle = dataset.kernel.type === 'cosine' || dataset.kernel.normalize;
  const seen = (vector: number[]): number[] => (byAngle ? unit(vector) : vector);
  const plane = principalPlane(items.flatMap(({ vector }) => (vector ? [seen(vector)] : [])));

  const place = (item: Item): Entry => {
    const vector = item.vector && seen(item.vector);
    return {
      id: item.id,
      label: labelOf(item),
      colour: colourOf(item),
      vector,
      point: vector && plane.project(vector),
    };
  };
  return { dataset, entries: new Map(items.map((item) => [item.id, place(item)])), varianceKept: plane.kept, place };
}

function labelOf({ id, metadata = {} }: Item): string {
  const names = [metadata.label, metadata.title, metadata.name];
  return String(names.find((name) => typeof name === 'number' || (typeof name === 'string' && name.trim())) ?? id);
}

/** A hex code or a colour's name, and nothing else that CSS would interpret. */
function colourOf({ metadata = {} }: Item): string | undefined {
  const colour = metadata.color ?? metadata.colour;
  return typeof colour === 'string' && /^#?\w+$/.test(colour) && CSS.supports('color', colour) ? colour : undefined;
}
