// Scores from a `query` or from `like`, and the pool of candidates that they choose.
import type { SimilaritySpec } from '../dpp/kernel/similarity.js';
import { type Best, type Query, type ScoreMetric, scoreRows } from '../dpp/scan/best.js';
import type { Budget } from '../dpp/work/budget.js';
import { loopCost } from '../dpp/work/cost.js';
import { DppError } from '../errors.js';
import type { ItemTable } from '../store/items/table.js';
import { type Candidates, keeping } from './candidates.js';
import { invalid } from './check.js';
import { checkLength } from './guests.js';
import { listOf } from './lookup.js';
import type { Selection } from './selection.js';
import type { SampleRequest } from './types.js';

const LEAST_POOL = 200;

export type Scoring = Pick<Query, 'vector' | 'metric' | 'pool'>;

/** Null for a request with neither `query` nor `like`. `like` has the rows of its known ids. */
export function scoringOf(
  items: ItemTable,
  spec: SimilaritySpec,
  request: SampleRequest,
  like: number[],
  budget: Budget,
): Scoring | null {
  if (!request.query && !request.like) return null;
  const { query, k, expectedSize, metric = defaultMetric(spec) } = request;
  const { pool = Math.max(LEAST_POOL, 10 * Math.ceil(k ?? expectedSize ?? 0)) } = request;
  if (query) {
    checkLength(query, 'query', items, spec);
    if (metric === 'cosine' && query.every((value) => value === 0)) {
      throw invalid('query is a zero vector, which has no direction for the metric cosine.');
    }
    return { vector: Float64Array.from(query), metric, pool };
  }
  if (spec.type === 'precomputed') checkLength([], 'like', items, spec);
  if (like.length === 0) {
    const ids = [...new Set(request.like?.map(String))];
    throw new DppError('unknown_item', `No item has any id of like (${listOf(ids)}), so there is no query.`, { ids });
  }
  budget.spend(loopCost(3 * like.length * items.vectors.dimensions), 'Averaging the vectors of like');
  return { vector: meanOf(items, like, metric === 'cosine'), metric, pool };
}

function defaultMetric({ type, normalize }: SimilaritySpec): ScoreMetric {
  if (type === 'cosine' || normalize) return 'cosine';
  return type === 'linear' ? 'dot' : 'euclidean';
}

function meanOf({ vectors }: ItemTable, rows: number[], unitLength: boolean): Float64Array {
  const vector = new Float32Array(vectors.dimensions);
  const mean = new Float64Array(vectors.dimensions);
  for (const row of rows) {
    vectors.read(row, 1, vector, 0);
    const length = (unitLength && Math.sqrt(vector.reduce((total, value) => total + value * value, 0))) || 1;
    for (let j = 0; j < mean.length; j++) mean[j] += vector[j] / length;
  }
  return mean.map((total) => total / rows.length);
}

/** What to scan the dataset for. */
export function queryFor({ vector, metric, pool }: Scoring, selection: Selection, excluded: Set<number>): Query {
  const among = selection.narrow() ?? undefined;
  if (among || !selection.filtered) {
    return { vector, metric, pool, among, admits: excluded.size > 0 ? (row) => !excluded.has(row) : undefined };
  }
  return { vector, metric, pool, admits: (row) => !excluded.has(row) && selection.admits(row) };
}

export function foundCandidates({ quality }: ItemTable, best: Best): Candidates {
  const n = best.rows.length;
  const keys = new Float64Array(n);
  for (let i = 0; i < n; i++) keys[i] = best.rows[i] * n + i;
  keys.sort();
  const [rows, scores] = [new Int32Array(n), new Float64Array(n)];
  for (let i = 0; i < n; i++) {
    rows[i] = Math.floor(keys[i] / n);
    scores[i] = best.scores[keys[i] - rows[i] * n];
  }
  return { rows, scores, logWeights: quality && Float64Array.from(rows, (row) => 2 * Math.log(quality[row])) };
}

/** Scores listed candidates. Where they are more than the pool, only those that are eligible compete for it. */
export function scoredCandidates(
  items: ItemTable,
  listed: Candidates,
  scoring: Scoring,
  eligible: (row: number) => boolean,
  budget: Budget,
): Candidates {
  if (listed.scores) throw invalid('query and like give the scores, so the candidates and items may have none.');
  const { pool } = scoring;
  const rivals = listed.rows.length > pool ? keeping(listed, (at) => eligible(listed.rows[at])) : listed;
  const scores = scoreRows(items, rivals.rows, scoring, budget).slice();
  const scored = { ...rivals, scores };
  if (scores.length <= pool) return scored;
  const worst = scores.toSorted()[scores.length - pool];
  let ties = pool - scores.filter((score) => score > worst).length;
  return keeping(scored, (at) => scores[at] > worst || (scores[at] === worst && ties-- > 0));
}
