import { tooExpensive } from '../../dpp/work/budget.js';
import { DppError } from '../../errors.js';
import type { Library } from '../serving/library.js';
import type { LoadedDataset } from '../serving/loaded.js';
import { clock } from '../workers/queue.js';
import { together } from '../workers/together.js';
import type { Call } from './call.js';
import { isEncoded } from './encoded.js';
import { drawGroup, type Result } from './group.js';
import type { DrawContext } from './offloaded.js';

/** Queries in one group share a pass over the items. */
const LARGEST_GROUP = 128;
/** What a batch may do in all: the work of so many requests at their limit, and so many bytes of answers. */
const WORK_LIMITS = 6;
const MOST_BYTES = 256 * 2 ** 20;

/** Answers each call as it would be answered alone, on every thread that one request may use. */
export async function drawBatch(
  context: DrawContext,
  library: Library,
  entries: (Call | Error)[],
  signal: AbortSignal | undefined,
): Promise<Result[]> {
  const results = await Promise.all(entries.map((entry) => faultOf(entry, library)));
  const mostSeconds = WORK_LIMITS * context.limits.workSeconds;
  let seconds = 0;
  let bytes = 0;
  const hasRoom = (): boolean => seconds <= mostSeconds && bytes <= MOST_BYTES;
  // A slice is due as if the batch so far were one task. Otherwise each would wait through the whole queue again.
  const started = clock();
  const arrival = (): number => Math.min(clock(), started + seconds);

  const waiting = results.flatMap((fault, place) => (fault ? [] : place));
  const groups = groupsOf(waiting, entries as Call[], context.lanes.width);
  await together(groups.length, context.lanes.width, signal, async (index, stop) => {
    const places = groups[index];
    const calls = places.map((place) => entries[place] as Call);
    const report = (answers: Result[], work: number): boolean => {
      seconds += work;
      for (const answer of answers) {
        results[places.shift() as number] = answer;
        if (isEncoded(answer)) for (const { length } of answer.pieces) bytes += length;
      }
      return hasRoom();
    };
    const draw = (dataset: LoadedDataset | null): Promise<void> =>
      drawGroup(context, dataset, calls, { lane: 'costly', signal: stop, arrival, report });
    const name = calls[0].dataset;
    if (!hasRoom()) return;
    await (name === undefined ? draw(null) : library.use(name, draw)).catch((error) => {
      if (stop.aborted || !(error instanceof DppError)) throw error;
      for (const place of places) results[place] = error;
    });
  });

  const limit = `${mostSeconds} s of work and ${MOST_BYTES / 2 ** 20} MB of answers`;
  const unanswered = tooExpensive(`The batch reached its limit of ${limit} before this request. Send it in another.`);
  return results.map((result) => result ?? unanswered);
}

/** Waits for the revision that a call asks for. */
async function faultOf(entry: Call | Error, library: Library): Promise<Result | undefined> {
  if (entry instanceof Error) return entry;
  try {
    if (entry.dataset !== undefined && entry.minRevision) await library.reach(entry.dataset, entry.minRevision);
    return undefined;
  } catch (error) {
    return error as Error;
  }
}

/** The places of calls for one dataset, in groups of even size, at least one for each thread. */
function groupsOf(places: number[], calls: Call[], threads: number): number[][] {
  const byDataset = new Map<string | undefined, number[]>();
  for (const place of places) {
    const { dataset } = calls[place];
    if (!byDataset.get(dataset)?.push(place)) byDataset.set(dataset, [place]);
  }
  return [...byDataset.values()].flatMap((all) => {
    const size = Math.ceil(all.length / (threads * Math.ceil(all.length / (threads * LARGEST_GROUP))));
    return Array.from({ length: Math.ceil(all.length / size) }, (_, at) => all.slice(at * size, (at + 1) * size));
  });
}
