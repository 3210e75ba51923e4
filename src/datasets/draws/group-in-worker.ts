// Several requests for one dataset in one task, which spares each the journey to a thread.

import { type Best, bestRows, type Query } from '../../dpp/scan/best.js';
import { Budget } from '../../dpp/work/budget.js';
import { DppError } from '../../errors.js';
import type { Limits } from '../../limits.js';
import { type OpenDataset, queryOf } from '../../request/answer.js';
import { type PackedError, packError } from '../workers/crossing.js';
import { type Call, perform, requestOf } from './call.js';
import { buffersOf, type Encoded, encode } from './encoded.js';
import { openShared, type SharedDataset, WorkerHost } from './in-worker.js';

export interface GroupTask {
  dataset: SharedDataset | null;
  calls: Call[];
  memos: Map<string, unknown>;
  limits: Limits;
  /** Predicted seconds after which the thread is given up. A request that alone needs more is handed back. */
  slice: number;
  /** The calls' queries share one pass over the items. */
  scans: boolean;
}

export interface GroupProgress {
  /** Of the first calls. */
  results: (Encoded | { error: PackedError })[];
  /** The call after those needs a memo or more time, and must run on its own. */
  stuck: boolean;
  /** For the calls that are left, what a shared scan found. */
  bests: (Best | undefined)[];
  used: string[];
  seconds: number;
  transfer: ArrayBuffer[];
}

export function runGroup(task: GroupTask, tick: () => void): GroupProgress {
  const { dataset, memos, limits, slice } = task;
  const open = openShared(dataset);
  const used = new Set<string>();
  const results: GroupProgress['results'] = [];
  let seconds = 0;
  let scanSeconds = 0;
  let stuck = false;
  const hostFor = (allowed: number): WorkerHost =>
    new WorkerHost({ dataset, memos, path: [], failing: new Set(), seconds: allowed }, tick);

  const calls = task.calls.map((call) => ({ ...call }));
  if (open && task.scans) {
    const host = hostFor(Infinity);
    // Without a memo that the scan needs, the first call is left too, and builds it on its own.
    host.attempt(() => scanTogether(open, calls, limits, host));
    for (const key of host.used) used.add(key);
    scanSeconds = host.seconds;
  }

  for (const call of calls) {
    const host = hostFor(slice);
    try {
      const attempt = host.attempt(() => encode(perform(open, call, limits, host)));
      if ('answer' in attempt) results.push(attempt.answer as Encoded);
      else stuck = true;
    } catch (error) {
      tick();
      results.push({ error: packError(error) });
    }
    for (const key of host.used) used.add(key);
    if (!stuck) seconds += host.seconds;
    if (stuck || seconds > slice) break;
  }
  const bests = calls.slice(results.length).map(({ best }) => best);
  return { results, stuck, bests, used: [...used], seconds: seconds + scanSeconds, transfer: buffersOf(results) };
}

/** Gives each call that has a query its best items. One that is refused, or lacks a memo, is left to meet that alone. */
function scanTogether(dataset: OpenDataset, calls: Call[], limits: Limits, host: WorkerHost): Call[] {
  const scanned: Call[] = [];
  const queries: Query[] = [];
  const unlessRefused = (work: () => void): void => {
    try {
      work();
    } catch (error) {
      if (!(error instanceof DppError)) throw error;
    }
  };
  for (const call of calls.filter(({ best }) => !best)) {
    call.body = requestOf(call);
    host.attempt(() => {
      unlessRefused(() => {
        const query = queryOf(dataset, requestOf(call), limits, host);
        if (query && queries.push(query)) scanned.push(call);
      });
      return call;
    });
  }
  if (queries.length === 0) return calls;
  unlessRefused(() => {
    const bests = bestRows(dataset.items, queries, new Budget(limits.workSeconds, host), true);
    for (const [at, call] of scanned.entries()) call.best = bests[at];
  });
  return calls;
}
