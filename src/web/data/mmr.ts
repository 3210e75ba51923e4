import type { Entry } from './catalogue.js';
import { valuesOf } from './facets.js';
import type { Metric } from './metric.js';

export interface Ranking {
  k: number;
  /** 1 − λ. At 0 the slate is the top k. */
  diversity: number;
  /** They come first, and count towards k and the caps. */
  pinned: Entry[];
  /** They repel as chosen items do, and are not chosen again. */
  seen: Entry[];
  maxPer?: Record<string, number>;
}

/**
 * Maximal marginal relevance: each step takes the item with the largest `λ·score − (1 − λ)·similarity`, where the
 * similarity is to the most alike item so far. `scores` lists the pool, the best first.
 */
export function mmr(scores: Map<Entry, number>, metric: Metric, ranking: Ranking): Entry[] {
  const { k, diversity, pinned, seen, maxPer = {} } = ranking;
  const slate = [...pinned];
  let rivals = [...scores].map(([entry, score]) => ({ entry, score, similarity: -Infinity }));
  const repel = ({ id, vector }: Entry): void => {
    rivals = rivals.filter(({ entry }) => entry.id !== id);
    for (const rival of rivals) {
      const other = rival.entry.vector;
      if (vector && other) rival.similarity = Math.max(rival.similarity, metric.score(vector, other));
    }
  };
  const fits = ({ item }: Entry): boolean =>
    Object.entries(maxPer).every(([field, most]) =>
      valuesOf(item, field).every(
        (value) => slate.filter((chosen) => valuesOf(chosen.item, field).includes(value)).length < most,
      ),
    );

  [...pinned, ...seen].forEach(repel);
  while (slate.length < k) {
    rivals = rivals.filter(({ entry }) => fits(entry));
    if (rivals.length === 0) break;
    const merits = rivals.map(
      ({ score, similarity }) => (1 - diversity) * score - (similarity > -Infinity ? diversity * similarity : 0),
    );
    const { entry } = rivals[merits.indexOf(Math.max(...merits))];
    slate.push(entry);
    repel(entry);
  }
  return slate;
}
