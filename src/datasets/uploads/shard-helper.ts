import type { Pass } from '../../dpp/prepare.js';
import type { ShardHelper } from '../../store/store.js';
import type { Loader } from '../serving/loader.js';
import type { Pool } from '../workers/pool.js';

/** Computes shards of other replicas' preparations. */
export function shardHelper(loader: Loader, pool: Pool): ShardHelper {
  return async (upload) => {
    // A shard reads its own rows once, so the vectors stay on disk.
    const held = await loader.items(upload, Number.POSITIVE_INFINITY);
    return {
      run: (pass, shard, signal) => pool.run('shard', { items: held.ref, pass: pass as Pass, shard }, signal),
      release: () => held.release(),
    };
  };
}
