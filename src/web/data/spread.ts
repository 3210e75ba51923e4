import type { Entry } from './catalogue.js';
import type { Metric } from './metric.js';

export interface Closest {
  pair: [Entry, Entry];
  gap: number;
}

/** Measured between whole vectors, not on the map. Fewer than two items have no pair. */
export function closestPair(slate: Entry[], metric: Metric): Closest | undefined {
  let closest: Closest | undefined;
  for (const [at, a] of slate.entries()) {
    for (const b of slate.slice(at + 1)) {
      const gap = a.vector && b.vector ? metric.gap(a.vector, b.vector) : Infinity;
      if (gap < (closest?.gap ?? Infinity)) closest = { pair: [a, b], gap };
    }
  }
  return closest;
}
