import { setMaxListeners } from 'node:events';
import type { Copies } from '../blobs/copies.js';
import type { Ledger } from '../blobs/ledger.js';
import { type Parcels, type PassId, resultsOf, shardOf } from './parcels.js';

/** The results of finished shards, kept as blobs for a replica that takes the preparation over. One for each run. */
export class Checkpoints {
  private readonly sending: Promise<unknown>[] = [];
  private readonly stopper = new AbortController();

  constructor(private readonly parts: { parcels: Parcels; ledger: Ledger; copies: Copies }) {
    setMaxListeners(0, this.stopper.signal);
  }

  /** The keys of earlier runs' results, by shard. A key may lack its blob, if a replica died while sending it. */
  async find(pass: PassId): Promise<Map<number, string[]>> {
    const found = new Map<number, string[]>();
    for (const key of await this.parts.ledger.unclaimed(resultsOf(pass))) {
      found.set(shardOf(key), [...(found.get(shardOf(key)) ?? []), key]);
    }
    return found;
  }

  /** Undefined if none of the keys can be read. */
  async load(keys: string[] = []): Promise<unknown> {
    for (const key of keys) {
      const result = await this.parts.parcels.receive(key).catch(() => undefined);
      if (result !== undefined) return result;
    }
    return undefined;
  }

  /** Resolves once the result is in a local file, and so may be changed. It is sent meanwhile, or else is lost. */
  async save(pass: PassId, shard: number, result: unknown): Promise<void> {
    const { parcels, copies } = this.parts;
    const path = await parcels.pack(result).catch(() => undefined);
    if (!path) return;
    const sent = parcels.sendResult(pass, shard, path, this.stopper.signal);
    this.sending.push(sent.then((key) => copies.drop(key)).catch(() => undefined));
  }

  async close(): Promise<void> {
    this.stopper.abort();
    await Promise.all(this.sending);
  }
}
