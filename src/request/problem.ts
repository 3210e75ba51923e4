import type { Problem, Wanted } from '../dpp/planner/planner.js';
import type { Ground } from '../dpp/state/obtain.js';
import { show } from '../ingest/validate.js';
import type { ItemTable } from '../store/items/table.js';
import { rowOfKnown } from './candidates.js';
import { invalid } from './check.js';
import type { SampleRequest } from './types.js';

/** A request in the samplers' terms: rows instead of ids, and defaults filled in. */
export function problemOf(items: ItemTable, ground: Ground, request: SampleRequest): Problem {
  const { k, expectedSize, alpha, method = 'auto', count = 1, window, steps } = request;
  const included = new Set(request.include?.map((id) => rowOfKnown(items, id, 'include')));
  const exclude = request.exclude?.map((id) => items.rowOf(String(id))).filter((row) => row >= 0) ?? [];
  const both = included.size > 0 ? exclude.find((row) => included.has(row)) : undefined;
  if (both !== undefined) throw invalid(`Item ${show(items.idOf(both))} is both included and excluded.`);
  if (included.size > (k ?? expectedSize ?? Infinity)) {
    const size = k === undefined ? `expectedSize is ${expectedSize}` : `k is ${k}`;
    throw invalid(`include has ${included.size} items and ${size}; included items count towards the size.`);
  }
  let wanted: Wanted = { alpha: alpha ?? 1 };
  if (k !== undefined) wanted = { k };
  else if (expectedSize !== undefined) wanted = { expectedSize };
  const truncate = request.shortfall === 'truncate';
  const needsProbabilities = request.withProbabilities === true;
  return {
    ground,
    include: [...included],
    exclude,
    wanted,
    method,
    count,
    truncate,
    needsProbabilities,
    window,
    steps,
  };
}
