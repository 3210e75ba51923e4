import type { KernelOptions } from '../../dpp/options.js';
import type { Pass, Prepared, ShardResult } from '../../dpp/prepare.js';
import { DppError } from '../../errors.js';
import type { ItemsRef } from '../../store/items/load.js';
import { loadItems, type SharedItems } from '../../store/items/load.js';
import type { Spill } from '../../store/state/spill.js';
import type { OfferedPass, Progress } from '../../store/store.js';
import type { Pool } from '../workers/pool.js';
import { dropped } from '../workers/reclaim.js';
import { together } from '../workers/together.js';

interface Hooks {
  report?(progress: Progress): void;
  offer?(pass: Pass): Promise<OfferedPass | undefined> | undefined;
  /** Where to put a pass's bulk arrays, if so many bytes do not fit in memory. */
  spillFor(bytes: number): Promise<Spill | undefined>;
}

/** Runs the steps of a preparation in workers. */
export class Preparer {
  /** Those that finished, and the time they took. */
  preparations = 0;
  seconds = 0;

  constructor(private readonly pool: Pool) {}

  /** Reading and checking gigabytes takes a core for seconds, so it too is done at the workers' low priority. */
  load(path: string, resident: boolean, signal: AbortSignal): Promise<SharedItems> {
    return this.pool.run('load', { path, resident }, signal).catch((error) => {
      if (signal.aborted || error instanceof DppError) throw error;
      // A file's fault loses its class between threads, so it is met again here.
      return loadItems(path, { resident });
    });
  }

  /** Resolves to the number of items written. */
  fold(items: ItemsRef, destination: string, refuseZero: boolean, signal: AbortSignal): Promise<number> {
    return this.pool.run('fold', { items, destination, refuseZero }, signal);
  }

  async run(
    items: ItemsRef,
    options: KernelOptions,
    signal: AbortSignal,
    { report, offer, spillFor }: Hooks,
  ): Promise<Prepared> {
    const { pool } = this;
    const started = performance.now();
    report?.({ phase: 'starting', progress: 0 });
    let step = await pool.run('begin', { items, options }, signal);
    while ('pass' in step) {
      const { pass } = step;
      let done = 0;
      report?.({ phase: pass.phase, progress: 0 });
      const offered = await offer?.(pass);
      const spill = pass.bulkBytes ? await spillFor(pass.bulkBytes) : undefined;
      // No more shards are queued than can run, so other uploads get their turns in between.
      const results = await together(pass.shards, pool.size, signal, async (shard, stop) => {
        const compute = (): Promise<ShardResult> => pool.run('shard', { items, pass, shard }, stop);
        const result = await (offered?.result(shard, compute, stop) ?? compute());
        if (spill) dropped(await spill.take(result));
        report?.({ phase: pass.phase, progress: ++done / pass.shards });
        return result;
      });
      step = await pool.run('continue', { items, pass, results }, signal);
    }
    this.preparations++;
    this.seconds += (performance.now() - started) / 1000;
    return step.prepared;
  }
}
