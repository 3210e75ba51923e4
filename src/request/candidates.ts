import { show } from '../ingest/validate.js';
import type { ItemTable } from '../store/items/table.js';
import { invalid } from './check.js';
import type { Lookup } from './lookup.js';
import type { Candidate, SampleRequest } from './types.js';

/** The items that a request lists or a query finds, in the dataset's order. */
export interface Candidates {
  rows: Int32Array;
  /** The log of each q², before scores have a say. */
  logWeights: Float64Array | null;
  scores: Float64Array | null;
}

/** The request's `candidates`, or its inline items if they have scores; null if it lists none. */
export function candidatesOf(items: ItemTable, request: SampleRequest, lookup: Lookup): Candidates | null {
  const listed = listedIn(items, request);
  if (!listed) return null;

  // Sorting `row · n + index` orders the list by row without a comparison function. Unknown ids come first.
  const n = listed.length;
  const keys = new Float64Array(n);
  for (let i = 0; i < n; i++) keys[i] = lookup.rowOf(listed[i].id, 'candidates') * n + i;
  keys.sort();

  const scored = listed.some(({ score }) => score !== undefined);
  const weighted = items.quality !== null || listed.some(({ quality }) => quality !== undefined);
  const rows = new Int32Array(n);
  const logWeights = new Float64Array(weighted ? n : 0);
  const scores = new Float64Array(scored ? n : 0);
  let size = 0;
  let previous: Candidate | undefined;
  for (const key of keys) {
    if (key < 0) continue;
    const row = Math.floor(key / n);
    const candidate = listed[key - row * n];
    const { id, score, quality } = candidate;
    if (previous && rows[size - 1] === row) {
      if (previous.score === score && previous.quality === quality) continue;
      throw invalid(`candidates has the id ${show(String(id))} twice, with different scores or qualities.`);
    }
    if (scored && score === undefined)
      throw invalid(`Item ${show(String(id))} has no score. Give every one a score, or none.`);
    if (score !== undefined) scores[size] = score;
    if (quality !== undefined) logWeights[size] = 2 * Math.log(quality);
    // A candidate that brought its vector lies beyond the stored qualities.
    if (items.quality) logWeights[size] += 2 * Math.log(items.quality[row] ?? 1);
    rows[size++] = row;
    previous = candidate;
  }
  return {
    rows: rows.subarray(0, size),
    logWeights: weighted ? logWeights.subarray(0, size) : null,
    scores: scored ? scores.subarray(0, size) : null,
  };
}

function listedIn(items: ItemTable, request: SampleRequest): Candidate[] | null {
  const own = request.items?.map((item) => (Array.isArray(item) ? undefined : item.score));
  const given = request.candidates?.map((entry): Candidate => (typeof entry === 'object' ? entry : { id: entry }));
  if (!own?.some((score) => score !== undefined)) return given ?? null;
  if (!given) return own.map((score, row) => ({ id: items.idOf(row), score }));
  if (given.some(({ score }) => score !== undefined))
    throw invalid('Give scores in items or in candidates, not in both.');
  return given.map((candidate) => ({ ...candidate, score: own[items.rowOf(String(candidate.id))] }));
}

/** The candidates at the positions that pass. */
export function keeping({ rows, logWeights, scores }: Candidates, passes: (at: number) => boolean): Candidates {
  const kept = rows.map((_, at) => at).filter((at) => passes(at));
  const pick = (values: Float64Array | null): Float64Array | null =>
    values && Float64Array.from(kept, (at) => values[at]);
  return { rows: kept.map((at) => rows[at]), logWeights: pick(logWeights), scores: pick(scores) };
}
