// Several requests for one dataset in one task, which spares each the journey to a thread.
import type { Best } from '../../dpp/scan/best.js';
import type { Limits } from '../../limits.js';
import { type PackedError, packError } from '../workers/crossing.js';
import { type Call, perform } from './call.js';
import { buffersOf, type Encoded, encode } from './encoded.js';
import { openShared, type SharedDataset, WorkerHost } from './in-worker.js';

export interface GroupTask {
  dataset: SharedDataset | null;
  calls: Call[];
  memos: Map<string, unknown>;
  limits: Limits;
  /** Predicted seconds after which the thread is given up. A request that alone needs more is handed back. */
  slice: number;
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

export function runGroup({ dataset, calls, memos, limits, slice }: GroupTask, tick: () => void): GroupProgress {
  const open = openShared(dataset);
  const used = new Set<string>();
  const results: GroupProgress['results'] = [];
  let seconds = 0;
  let stuck = false;
  const hostFor = (allowed: number): WorkerHost =>
    new WorkerHost({ dataset, memos, path: [], failing: new Set(), seconds: allowed }, tick);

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
  return { results, stuck, bests, used: [...used], seconds, transfer: buffersOf(results) };
}
