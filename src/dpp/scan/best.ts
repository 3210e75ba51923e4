// The items that score best against a query vector.
import type { ScoreMetric } from '../../linalg/scores.js';
import { scratch } from '../../linalg/workspace.js';
import type { Items } from '../kernel/items.js';
import type { Budget } from '../work/budget.js';
import { scoreCost } from '../work/cost.js';
import { passCost, runPass } from './pass.js';
import { exactScores, targetOf } from './scores.js';
import { type Best, Shortlist, shortlistCost } from './shortlist.js';
import { sketchOf } from './sketch.js';

export { METRICS } from '../../linalg/scores.js';
export type { Best, ScoreMetric };

export interface Query {
  vector: Float64Array;
  /** `euclidean` scores minus the distance. Under `cosine` a zero vector scores 0. */
  metric: ScoreMetric;
  /** How many rows to return at most. */
  pool: number;
  /** Asked only of rows that might enter the pool. Removed rows never do. */
  admits?(row: number): boolean;
  /** Where few rows are eligible: those rows, increasing. No others are read. */
  among?: Int32Array;
}

/** Queries that share a pass. More would push their shortlists out of the processor's cache. */
const MOST_SHARING = 64;

export function scoreRows(
  { vectors }: Items,
  rows: Int32Array,
  { vector, metric }: Pick<Query, 'vector' | 'metric'>,
  budget: Budget,
): Float64Array {
  budget.spend(scoreCost(rows.length, vectors.dimensions), `Scoring ${rows.length} items`);
  return scratch(() => exactScores(vectors, rows, targetOf(vector, metric)));
}

/** One answer for each query. `cached` says that the items are a dataset, for which the host keeps memos. */
export function bestRows(items: Items, queries: Query[], budget: Budget, cached: boolean): Best[] {
  const { vectors } = items;
  const candidatesOf = (query: Query): number => query.among?.length ?? vectors.count;
  const poolOf = (query: Query): number => Math.min(query.pool, candidatesOf(query));
  const asking = queries.filter((query) => poolOf(query) > 0);
  const scanning = asking.filter((query) => !query.among);
  const groups: Query[][] = [];
  for (let from = 0; from < scanning.length; from += MOST_SHARING)
    groups.push(scanning.slice(from, from + MOST_SHARING));

  const sketch = cached && groups.length > 0 ? sketchOf(items, budget) : null;
  let seconds = 0;
  for (const group of groups) seconds += passCost(vectors, sketch, group.length);
  for (const query of asking) {
    seconds += shortlistCost(poolOf(query), candidatesOf(query), vectors.dimensions);
    seconds += scoreCost(query.among?.length ?? 0, vectors.dimensions);
  }
  budget.spend(seconds, 'Scoring the items against the query');

  const answers = new Map<Query, Best>();
  const open = (query: Query): Shortlist =>
    new Shortlist(
      items,
      targetOf(query.vector, query.metric),
      poolOf(query),
      candidatesOf(query),
      query.admits,
      budget,
    );
  for (const group of groups) {
    scratch(() => {
      const shortlists = group.map(open);
      runPass(vectors, sketch, shortlists, budget);
      for (const [i, query] of group.entries()) answers.set(query, shortlists[i].finish());
    });
  }
  for (const query of asking) {
    const { among } = query;
    if (!among) continue;
    scratch(() => {
      const shortlist = open(query);
      shortlist.takeScores(exactScores(vectors, among, shortlist.target), among);
      answers.set(query, shortlist.finish());
    });
  }
  return queries.map((query) => answers.get(query) ?? { rows: new Int32Array(0), scores: new Float64Array(0) });
}
