import type { Entry } from './atlas.js';
import { distance } from './vectors.js';

export interface Spread {
  /** The two items that are most alike. */
  pair: [Entry, Entry];
  closest: number;
  /** From each item to its nearest neighbour in the slate, on average. */
  meanNearest: number;
}

const gap = (a: Entry, b: Entry): number => (a.vector && b.vector ? distance(a.vector, b.vector) : Infinity);

function nearest(entry: Entry, others: Entry[]): Entry {
  const gaps = others.map((other) => gap(entry, other));
  return others[gaps.indexOf(Math.min(...gaps))];
}

/** Measured between whole vectors, not on the map. Fewer than two items have no spread. */
export function spreadOf(slate: Entry[]): Spread | undefined {
  const known = slate.filter(({ vector }) => vector);
  if (known.length < 2) return undefined;
  const pairs = known.map((entry, at): [Entry, Entry] => [entry, nearest(entry, known.toSpliced(at, 1))]);
  const gaps = pairs.map(([a, b]) => gap(a, b));
  const closest = Math.min(...gaps);
  return { pair: pairs[gaps.indexOf(closest)], closest, meanNearest: gaps.reduce((a, b) => a + b) / gaps.length };
}

/** Each item followed by the most similar one left, so that near twins are seen side by side. */
export function bySimilarity(slate: Entry[], first: Entry): Entry[] {
  const chain = [first];
  while (chain.length < slate.length) {
    const left = slate.filter((entry) => !chain.includes(entry));
    chain.push(nearest(chain[chain.length - 1], left));
  }
  return chain;
}
