import { positionOf } from '../dpp/kernel/kernel.js';
import { conditionOn, restrictionOf } from '../dpp/kernel/restriction.js';
import type { Similarity } from '../dpp/kernel/similarity.js';
import type { Prepared } from '../dpp/prepare.js';
import type { Problem, Size } from '../dpp/problem.js';
import type { Budget } from '../dpp/work/budget.js';
import { show } from '../ingest/validate.js';
import type { Limits } from '../limits.js';
import type { ItemTable } from '../store/items/table.js';
import { candidatesOf, rowOfKnown } from './candidates.js';
import { invalid } from './check.js';
import { listedGround, selectedGround } from './ground.js';
import { select } from './selection.js';
import { itemSeconds, MOST_WRITTEN } from './slates.js';
import type { SampleRequest } from './types.js';

/** The items that a request draws from. `prepared` is null for inline ones. */
export interface Source {
  items: ItemTable;
  similarity: Similarity;
  prepared: Prepared | null;
}

/** A request in the samplers' terms: rows instead of ids, and defaults filled in. */
export function problemOf(source: Source, request: SampleRequest, limits: Limits, budget: Budget): Problem {
  const { items, similarity, prepared } = source;
  const { count = 1 } = request;
  const listed = candidatesOf(items, request);
  if (request.diversity !== undefined && !listed?.scores && listed?.rows.length !== 0) {
    throw invalid('diversity weighs scores against variety, so it needs candidates or items with scores.');
  }
  const selection = select(items, request.filter, budget, prepared !== null);
  const ground = listed
    ? listedGround(similarity, listed, selection, count, budget)
    : selectedGround(similarity, prepared, selection, count, budget);
  const scores = listed?.scores;
  const scoreOf = listed && scores ? (row: number): number => scores[positionOf(listed, row)] : undefined;
  const method = request.diversity === 0 && scoreOf ? 'top-k' : (request.method ?? 'auto');

  const include = new Set(request.include?.map((id) => rowOfKnown(items, id, 'include')));
  const exclude = request.exclude?.map((id) => items.rowOf(String(id))).filter((row) => row >= 0) ?? [];
  const both = include.size > 0 ? exclude.find((row) => include.has(row)) : undefined;
  if (both !== undefined) throw invalid(`Item ${show(items.idOf(both))} is both included and excluded.`);
  const size = sizeBesides(include.size, request);
  // The top k ignores the kernel, so its included items may be duplicates.
  const included = method === 'top-k' ? null : conditionOn(similarity, [...include], budget);

  return {
    similarity,
    ground,
    include: [...include],
    restriction: restrictionOf(ground, included, [...include, ...exclude]),
    size,
    method,
    count,
    truncate: request.shortfall === 'truncate',
    needsProbabilities: request.withProbabilities === true,
    scoreOf,
    window: request.window,
    steps: request.steps,
    budget,
    itemSeconds: itemSeconds(request.withMetadata === true),
    mostWritten: MOST_WRITTEN,
    mostItems: limits.k,
    maxK: prepared?.maxK,
    landmarks: prepared ? prepared.fixedLandmarks : request.landmarks,
  };
}

function sizeBesides(included: number, { k, expectedSize, alpha = 1 }: SampleRequest): Size {
  const whole = k ?? expectedSize;
  if (whole === undefined) return { logAlpha: Math.log(alpha) };
  if (included > whole) {
    const size = k === undefined ? `expectedSize is ${expectedSize}` : `k is ${k}`;
    throw invalid(`include has ${included} items and ${size}; included items count towards the size.`);
  }
  return k !== undefined || whole === included ? { k: whole - included } : { expectedSize: whole - included };
}
