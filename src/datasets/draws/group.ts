import type { LoadedDataset } from '../serving/loaded.js';
import { unpackError } from '../workers/crossing.js';
import type { Call } from './call.js';
import { share } from './in-worker.js';
import type { Lane } from './lanes.js';
import { type DrawContext, OffloadedDraw } from './offloaded.js';

export type Result = object | Error;

/** Predicted seconds for which a group keeps a thread, before it lets other tasks have their turn. */
const SLICES: Record<Lane, number> = { quick: 0.01, costly: 0.1 };

export interface GroupOptions {
  lane: Lane;
  signal?: AbortSignal;
  /** When the next task counts as having arrived. By default it joins the back of the line. */
  arrival?(): number;
  /** Hears of the results in order, and of the predicted work that they took. Returning false ends the group. */
  report(results: Result[], seconds: number): boolean;
  /** Takes over the next request, when it must run on its own. By default the group waits for that. */
  aside?(): void;
}

/** Answers requests for one dataset, as many in each task as its slice of time allows. */
export async function drawGroup(
  context: DrawContext,
  dataset: LoadedDataset | null,
  calls: Call[],
  { lane, signal, arrival, report, aside }: GroupOptions,
): Promise<void> {
  const { lanes, recent, limits } = context;
  const revision = dataset?.now() ?? null;
  for (let left = calls; left.length > 0; ) {
    const task = { dataset: revision && share(revision), calls: left, memos: recent.of(dataset), limits };
    const progress = await lanes.runGroup({ ...task, slice: SLICES[lane], scans: !aside }, lane, signal, arrival?.());
    recent.note(dataset, progress.used);
    const results: Result[] = progress.results.map((result) =>
      'error' in result ? unpackError(result.error) : result,
    );
    left = left.slice(results.length).map((call, at) => ({ ...call, best: progress.bests[at] }));
    if (!report(results, progress.seconds)) return;
    if (!progress.stuck) continue;
    const call = left.shift() as Call;
    if (aside) {
      aside();
      continue;
    }
    const draw = new OffloadedDraw(context, dataset, revision, call, signal);
    const result = await draw.run().catch((error: Error) => error);
    signal?.throwIfAborted();
    if (!report([result], draw.seconds)) return;
  }
}
