import type { Random } from '../../dist/dpp/numbers/random.js';
import { mean } from '../support/figures.js';
import type { User } from './movies.js';

type Candidates = User['candidates'];

function standardised(candidates: Candidates): number[] {
  const centre = mean(candidates.map(({ score }) => score));
  const deviation = Math.sqrt(mean(candidates.map(({ score }) => (score - centre) ** 2)));
  return candidates.map(({ score }) => (score - centre) / deviation);
}

/** Maximal marginal relevance (Carbonell and Goldstein 1998), with scores scaled to 0..1. */
export function mmr(
  candidates: Candidates,
  k: number,
  diversity: number,
  cosine: (a: number, b: number) => number,
): number[] {
  const [best, worst] = [candidates[0].score, candidates[candidates.length - 1].score];
  const left = candidates.map(({ id, score }) => ({ id, relevance: (score - worst) / (best - worst), closest: -1 }));
  const slate: number[] = [];
  while (slate.length < k) {
    const values = left.map(({ relevance, closest }) => (1 - diversity) * relevance - diversity * closest);
    const [{ id }] = left.splice(values.indexOf(Math.max(...values)), 1);
    slate.push(id);
    for (const other of left) other.closest = Math.max(other.closest, cosine(id, other.id));
  }
  return slate;
}

/** Draws without replacement, with the weights that the DPP gives items, and no regard for similarity. */
export function softmax(candidates: Candidates, k: number, diversity: number, random: Random): number[] {
  return standardised(candidates)
    .map((z, i) => ({
      id: candidates[i].id,
      key: (2 * z * (1 - diversity)) / diversity - Math.log(-Math.log(random())),
    }))
    .sort((a, b) => b.key - a.key)
    .slice(0, k)
    .map(({ id }) => id);
}
