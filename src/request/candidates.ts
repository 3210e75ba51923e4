import { largest } from '../dpp/numbers/arrays.js';
import { DppError } from '../errors.js';
import { show } from '../ingest/validate.js';
import type { ItemTable } from '../store/items/table.js';
import { invalid } from './check.js';
import type { Candidate, Id, SampleRequest } from './types.js';

/** The items that a request lists, in the dataset's order. */
export interface Candidates {
  rows: Int32Array;
  logWeights: Float64Array | null;
  scores: Float64Array | null;
}

const DEFAULT_DIVERSITY = 0.5;
/** Steeper weights would lose the items' own qualities to rounding. It is reached at a diversity of 1e-9. */
const STEEPEST = 1e9;

export function rowOfKnown(items: ItemTable, id: Id, field: string): number {
  const row = items.rowOf(String(id));
  if (row < 0) throw new DppError('unknown_item', `${field} has the id ${show(String(id))}, which no item has.`);
  return row;
}

/** The request's `candidates`, or its inline items if they have scores; null if it lists none. */
export function candidatesOf(items: ItemTable, request: SampleRequest): Candidates | null {
  const listed = listedIn(items, request);
  if (!listed) return null;

  // Sorting `row · n + index` orders the list by row without a comparison function.
  const n = listed.length;
  const keys = new Float64Array(n);
  for (let i = 0; i < n; i++) keys[i] = rowOfKnown(items, listed[i].id, 'candidates') * n + i;
  keys.sort();

  const scored = listed.some(({ score }) => score !== undefined);
  const weighted = scored || items.quality !== null || listed.some(({ quality }) => quality !== undefined);
  const rows = new Int32Array(n);
  const logWeights = new Float64Array(weighted ? n : 0);
  const scores = new Float64Array(scored ? n : 0);
  let size = 0;
  let previous: Candidate | undefined;
  for (const key of keys) {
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
    if (items.quality) logWeights[size] += 2 * Math.log(items.quality[row]);
    rows[size++] = row;
    previous = candidate;
  }
  if (scored) addScores(logWeights, scores.subarray(0, size), request.diversity ?? DEFAULT_DIVERSITY);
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
  return given.map((candidate) => ({ ...candidate, score: own[rowOfKnown(items, candidate.id, 'candidates')] }));
}

/** Adds `2·z·(1 − diversity) / diversity`, with z the standardised scores. */
function addScores(logWeights: Float64Array, scores: Float64Array, diversity: number): void {
  // Halved first, and then measured down from the best in units of the range, so that nothing overflows or cancels.
  const best = largest(scores) / 2;
  const behind = scores.map((score) => best - score / 2);
  const spread = largest(behind);
  if (!(spread > 0)) return;
  const n = scores.length;
  let mean = 0;
  for (let i = 0; i < n; i++) mean += behind[i] / spread / n;
  let variance = 0;
  for (let i = 0; i < n; i++) variance += (behind[i] / spread - mean) ** 2 / n;
  const slope = (2 * Math.min((1 - diversity) / diversity, STEEPEST)) / Math.sqrt(variance);
  for (let i = 0; i < n; i++) logWeights[i] += slope * (mean - behind[i] / spread);
}
