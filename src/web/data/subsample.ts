const MOST_ITEMS = 40_000;
/** Of a dataset that is too large to read whole. */
const MOST_SAMPLED = 4000;
const FEWEST_ITEMS = 120;
/** Bounds the download for long vectors, at some megabytes of JSON. */
const MOST_NUMBERS = 400_000;
const PAGES = 40;
const LARGEST_PAGE = 1000;

export interface Page {
  offset: number;
  limit: number;
}

/** The pages to read: all of a small dataset, and evenly spaced runs of a large one, which may be sorted. */
export function pagesToLoad(items: number, dimensions: number): Page[] {
  const wanted = Math.min(MOST_ITEMS, Math.max(FEWEST_ITEMS, MOST_NUMBERS / dimensions));
  const whole = items <= wanted;
  const pages = whole ? Math.ceil(items / LARGEST_PAGE) : PAGES;
  const limit = whole ? LARGEST_PAGE : Math.floor(Math.min(wanted, MOST_SAMPLED) / PAGES);
  const stride = whole ? LARGEST_PAGE : (items - limit) / (PAGES - 1);
  return Array.from({ length: pages }, (_, page) => ({ offset: Math.round(page * stride), limit }));
}
