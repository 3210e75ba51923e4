// The items that a request names, as rows.
import type { Seen } from '../dpp/kernel/context.js';
import type { SimilaritySpec } from '../dpp/kernel/similarity.js';
import type { Prepared } from '../dpp/prepare.js';
import type { Budget } from '../dpp/work/budget.js';
import { loopCost } from '../dpp/work/cost.js';
import { show } from '../ingest/validate.js';
import type { ItemTable } from '../store/items/table.js';
import { type Candidates, candidatesOf } from './candidates.js';
import { invalid } from './check.js';
import { withGuests } from './guests.js';
import { Lookup } from './lookup.js';
import { type Scoring, scoringOf } from './query.js';
import type { Id, SampleRequest } from './types.js';

/** The items that a request draws from. `prepared` is null for inline ones. */
export interface Source {
  items: ItemTable;
  spec: SimilaritySpec;
  prepared: Prepared | null;
}

export interface Named {
  /** Its table is the source's, followed by the vectors that the request brings. */
  lookup: Lookup;
  listed: Candidates | null;
  pinned: number[];
  unlike: Seen[];
  /** With the items of `like`. */
  excluded: Set<number>;
  unknownExcluded: string[];
  scoring: Scoring | null;
}

/** `slates` are further ids, whose unknown ones are refused together with the request's own. */
export function namedBy({ items, spec }: Source, request: SampleRequest, budget: Budget, slates: Id[][] = []): Named {
  const { candidates, exclude = [], include } = request;
  const lists = [candidates, exclude, include, request.like, request.unlike, ...slates];
  budget.spend(loopCost(100 * lists.reduce((total, ids) => total + (ids?.length ?? 0), 0)), 'Looking up the ids');
  const lookup = new Lookup(withGuests(items, spec, request, budget), request.unknown === 'skip');
  const listed = candidatesOf(items, request, lookup);
  const pinned = lookup.rowsOf(include, 'include');
  const like = lookup.rowsOf(request.like, 'like');
  const unlike = seenIn(request, items.vectors.count, lookup);
  for (const ids of slates) lookup.rowsOf(ids, 'slates');
  lookup.check();

  const excluded = new Set<number>();
  const unknownExcluded = new Set<string>();
  for (const id of exclude) {
    const row = lookup.items.rowOf(String(id));
    if (row < 0) unknownExcluded.add(String(id));
    else excluded.add(row);
  }
  const both = pinned.find((row) => excluded.has(row));
  if (both !== undefined) throw invalid(`Item ${show(lookup.items.idOf(both))} is both included and excluded.`);
  for (const row of like) excluded.add(row);
  // An item that is pinned to every page was on the last one too.
  for (const row of pinned) unlike.delete(row);
  return {
    lookup,
    listed,
    pinned,
    unlike: Array.from(unlike, ([row, strength]) => ({ row, strength })),
    excluded,
    unknownExcluded: [...unknownExcluded],
    scoring: scoringOf(lookup.items, spec, request, like, budget),
  };
}

/** Each row's strength. An id that is given twice takes its later place and its greater strength. */
function seenIn({ unlike = [] }: SampleRequest, firstGuest: number, lookup: Lookup): Map<number, number> {
  const strengths = new Map<number, number>();
  let guest = firstGuest;
  for (const entry of unlike) {
    const { id, strength = 1 } = typeof entry === 'object' ? entry : { id: entry };
    const row = id === undefined ? guest++ : lookup.rowOf(id, 'unlike');
    if (row < 0) continue;
    const earlier = strengths.get(row) ?? 0;
    strengths.delete(row);
    strengths.set(row, Math.max(earlier, strength));
  }
  return strengths;
}
