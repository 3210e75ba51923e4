// The items that a request chooses among, with their scores and weights.
import { KernelShape, type KernelSpec, positionOf } from '../dpp/kernel/kernel.js';
import type { Similarity } from '../dpp/kernel/similarity.js';
import { type GroundSet, rowsIn } from '../dpp/problem.js';
import { type Best, bestRows, scoreRows } from '../dpp/scan/best.js';
import type { Budget } from '../dpp/work/budget.js';
import { loopCost } from '../dpp/work/cost.js';
import { type Candidates, keeping } from './candidates.js';
import { invalid } from './check.js';
import type { Named, Source } from './named.js';
import { foundCandidates, queryFor, scoredCandidates } from './query.js';
import type { Selection } from './selection.js';
import type { SampleRequest } from './types.js';

/** Null where the choice is among all the selected items. `best` is the result of the request's scan, if it is done. */
export function finalCandidates(
  { items, prepared }: Source,
  { lookup, listed, scoring, excluded }: Named,
  selection: Selection,
  request: SampleRequest,
  budget: Budget,
  best?: Best,
): Candidates | null {
  let candidates = listed;
  if (scoring && listed) {
    budget.spend(listed.rows.length * selection.testSeconds, 'Filtering the candidates');
    const eligible = (row: number): boolean => !excluded.has(row) && selection.admits(row);
    candidates = scoredCandidates(lookup.items, listed, scoring, eligible, budget);
  } else if (scoring) {
    const found = best ?? bestRows(items, [queryFor(scoring, selection, excluded)], budget, prepared !== null)[0];
    budget.spend(loopCost(50 * found.rows.length), 'Listing the pool');
    candidates = foundCandidates(items, found);
  }
  const scores = candidates?.scores;
  if (!scores && candidates?.rows.length !== 0) refuseUnscored(request);
  const { minScore } = request;
  return candidates && scores && minScore !== undefined
    ? keeping(candidates, (at) => scores[at] >= minScore)
    : candidates;
}

function refuseUnscored({ diversity, minScore, scoreScale, withScores, order }: SampleRequest): void {
  const needs = 'candidates or items with scores, or a query';
  if (diversity !== undefined) throw invalid(`diversity weighs scores against variety, so it needs ${needs}.`);
  const given = { minScore, scoreScale, withScores: withScores || undefined };
  const [field] = Object.entries(given).find(([, value]) => value !== undefined) ?? [];
  if (field || order === 'score') throw invalid(`${field ?? 'The order score'} needs ${needs}.`);
}

/** A row's score. An included item that is no candidate has one only under a query. */
export function scoreReader(
  candidates: Candidates | null,
  { lookup, scoring }: Named,
  budget: Budget,
): ((row: number) => number) | undefined {
  const scores = candidates?.scores;
  if (!candidates || !scores) return undefined;
  const others = new Map<number, number>();
  return (row) => {
    const at = positionOf(candidates, row);
    if (at >= 0 || !scoring) return scores[at];
    const score = others.get(row) ?? scoreRows(lookup.items, Int32Array.of(row), scoring, budget)[0];
    others.set(row, score);
    return score;
  };
}

/**
 * The same items under a similarity that serves one request, for which no prepared state holds. Memos about the items
 * still do if the similarity is `plain`, the dataset's own with further rows.
 */
export function detached(ground: GroundSet, similarity: Similarity, count: number, plain: boolean): GroundSet {
  const ownRows = ground.shape.similarity.items.vectors.count;
  let spec: KernelSpec | undefined;
  return {
    shape: new KernelShape(similarity, ground.shape.size),
    weighted: ground.weighted,
    get spec() {
      spec ??= { ...ground.spec, rows: rowsIn(ground) };
      return spec;
    },
    has: (row) => row < ownRows && ground.has(row),
    key: plain ? ground.key : null,
    draws: count,
  };
}
