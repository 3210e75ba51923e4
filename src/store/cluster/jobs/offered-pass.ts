import { setTimeout as sleep } from 'node:timers/promises';
import type { OfferedPass } from '../../store.js';
import type { Checkpoints } from './checkpoints.js';
import type { Parcels, PassId } from './parcels.js';
import type { Queues } from './queues.js';

const POLL_MS = 50;
/** Beyond the time to compute a shard: for fetching the pass and storing the result. */
const SLACK_MS = 2000;

interface Offer {
  pass: PassId;
  /** By shard: the job that was queued for it, or else the keys of an earlier run's results. */
  jobIds: Map<number, string>;
  finished: Map<number, string[]>;
  checkpoints: Checkpoints;
}

/**
 * The offering replica's side of a pass. It never depends on the others: a shard that nobody has taken, or that is
 * lost or late, it computes itself. A shard's result is the same wherever it is computed.
 */
export function offeredPass(
  { pass, jobIds, finished, checkpoints }: Offer,
  queues: Queues,
  parcels: Parcels,
): OfferedPass {
  let slowestMs = 0;
  let waitingSince: number | undefined;

  async function fromOthers(id: string, signal: AbortSignal): Promise<unknown> {
    if (await queues.withdrawShard(id)) return undefined;
    waitingSince ??= performance.now();
    for (;;) {
      const outcome = await queues.shardOutcome(id);
      if (typeof outcome === 'object') return parcels.receive(outcome.result);
      if (outcome === 'lost' || performance.now() - waitingSince > 2 * slowestMs + SLACK_MS) return undefined;
      await sleep(POLL_MS, undefined, { signal });
    }
  }

  return {
    async result<Result>(shard: number, compute: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
      const id = jobIds.get(shard);
      const theirs = await (id ? fromOthers(id, signal).catch(() => undefined) : checkpoints.load(finished.get(shard)));
      if (theirs !== undefined) return theirs as Result;
      const started = performance.now();
      const result = await compute();
      slowestMs = Math.max(slowestMs, performance.now() - started);
      await checkpoints.save(pass, shard, result);
      return result;
    },
  };
}
