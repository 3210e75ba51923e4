import { keyHeaders } from './key.js';
import { Refusal, UNREACHABLE } from './problem.js';
import type { Dataset, Item, SampleRequest, Samples, Written } from './types.js';

const POLL_MS = 250;
/** How long a call may spend obeying Retry-After. A pool takes dozens of requests, which a rate limit may spread out. */
const PATIENCE_SECONDS = 10;

const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Paths are relative, so that the page works behind a proxy that adds a prefix. */
async function call<Answer>(path: string, init: RequestInit, patience = PATIENCE_SECONDS): Promise<Answer> {
  const response = await fetch(path, { ...init, headers: keyHeaders(), cache: 'no-store' }).catch((cause) => {
    throw new Error(UNREACHABLE, { cause });
  });
  if (response.ok) return response.json();
  const refusal = new Refusal(response.status, await response.text());
  const wait = Number(response.headers.get('retry-after'));
  if (!(wait > 0 && wait <= patience)) throw refusal;
  await pause(1000 * wait);
  return call(path, init, patience - wait);
}

export function datasetPath(name: string): string {
  return `datasets/${encodeURIComponent(name)}`;
}

export async function listDatasets(signal: AbortSignal): Promise<Dataset[]> {
  return (await call<{ datasets: Dataset[] }>('datasets', { signal })).datasets;
}

/** Describes the dataset, again and again while `waiting` says so. */
export async function watchDataset(
  name: string,
  signal: AbortSignal,
  waiting: (dataset: Dataset) => boolean,
): Promise<Dataset> {
  for (;;) {
    const dataset = await call<Dataset>(datasetPath(name), { signal });
    if (!waiting(dataset)) return dataset;
    await pause(POLL_MS);
  }
}

export async function getPage(name: string, offset: number, limit: number, signal: AbortSignal): Promise<Item[]> {
  return (await call<{ items: Item[] }>(`${datasetPath(name)}/items?offset=${offset}&limit=${limit}`, { signal }))
    .items;
}

/** Gives nothing for the ids "." and "..", which a browser takes for steps of the path however they are encoded. */
export async function getItem(name: string, id: string, signal?: AbortSignal): Promise<Item | undefined> {
  if (id === '.' || id === '..') return undefined;
  return call(`${datasetPath(name)}/items/${encodeURIComponent(id)}`, { signal });
}

export function sample(request: SampleRequest, signal: AbortSignal): Promise<Samples> {
  return call('sample', { method: 'POST', body: JSON.stringify(request), signal });
}

// A write takes no signal, since the page must learn whether it happened. Its id is in the body, where any id can go.

export function addItem(name: string, item: Item): Promise<Written> {
  return call(`${datasetPath(name)}/items`, { method: 'POST', body: JSON.stringify([item]) });
}

export function removeItem(name: string, id: string): Promise<Written> {
  return call(`${datasetPath(name)}/items/delete`, { method: 'POST', body: JSON.stringify({ ids: [id] }) });
}
