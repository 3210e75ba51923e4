import { sample } from '../api/calls.js';
import type { SampleRequest } from '../api/types.js';
import type { Catalogue, Entry } from './catalogue.js';
import { type Plane, principalPlane } from './pca.js';

const MOST_DOTS = 4000;

/** The items that the slates choose from, laid out in two dimensions. */
export interface Pool {
  dots: Entry[];
  plane: Plane;
  /** The best first. Without `like` there are none, and the dots stand for the whole catalogue. */
  scores?: Map<Entry, number>;
}

/** Asks for the candidates of `request`: with no diversity, a slate of their number is all of them. */
export async function loadPool(catalogue: Catalogue, request: SampleRequest, signal: AbortSignal): Promise<Pool> {
  const { dataset, like, pool, filter, exclude, minRevision, shortfall, withMetadata } = request;
  if (!pool) {
    const stride = Math.ceil(catalogue.entries.size / MOST_DOTS);
    return laidOut([...catalogue.entries.values()].filter((_, at) => at % stride === 0));
  }
  const same = { dataset, like, pool, filter, exclude, minRevision, shortfall, withMetadata };
  const [{ items }] = (await sample({ ...same, k: pool, diversity: 0, withScores: true }, signal)).samples;
  const entries = await catalogue.locate(items, signal);
  return { ...laidOut(entries), scores: new Map(entries.map((entry, at) => [entry, items[at].score ?? 0])) };
}

function laidOut(dots: Entry[]): Pool {
  return { dots, plane: principalPlane(dots.flatMap(({ vector }) => (vector ? [vector] : []))) };
}

/** The mean score of the slate's items from the pool, where the pool's worst counts as 0 and its best as 1. */
export function relevanceOf(slate: Entry[], { scores }: Pool): number | undefined {
  const own = slate.flatMap((entry) => scores?.get(entry) ?? []);
  if (!scores || own.length === 0) return undefined;
  const [worst, best] = [Math.min(...scores.values()), Math.max(...scores.values())];
  return best > worst ? (own.reduce((a, b) => a + b) / own.length - worst) / (best - worst) : 1;
}
