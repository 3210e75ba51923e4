import type { Dataset } from '../api/types.js';
import { distance, dot, unit } from './vectors.js';

type Pairwise = (x: number[], y: number[]) => number;

/** How the page compares vectors. `score` is the server's default `metric` for the kernel. */
export interface Metric {
  /** Turns a stored vector into the one that `score` and `gap` take. */
  seen(vector: number[]): number[];
  score: Pairwise;
  gap: Pairwise;
  gapName: string;
}

export function metricOf({ type, normalize }: Dataset['kernel']): Metric {
  if (type === 'cosine' || normalize) {
    return { seen: unit, score: dot, gap: (x, y) => distance(x, y) ** 2 / 2, gapName: '1 − cosine' };
  }
  const score: Pairwise = type === 'linear' ? dot : (x, y) => -distance(x, y);
  return { seen: (vector) => vector, score, gap: distance, gapName: 'Euclidean distance' };
}
