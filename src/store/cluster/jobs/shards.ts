import { randomUUID } from 'node:crypto';
import type { Log } from '../../log.js';
import { pendingUpload, type Upload } from '../../records.js';
import type { Job, OfferedPass, ShardHelper, ShardRunner, Shards } from '../../store.js';
import type { Copies } from '../blobs/copies.js';
import type { Ledger } from '../blobs/ledger.js';
import type { ClusterCatalogue } from '../catalogue/catalogue.js';
import type { Notices } from '../postgres/notices.js';
import { Consumer } from './consumer.js';
import { Lingering } from './lingering.js';
import { offeredPass } from './offered-pass.js';
import { type Parcels, parcelsOf } from './parcels.js';
import type { Queues, Taken } from './queues.js';

interface Parts {
  catalogue: ClusterCatalogue;
  queues: Queues;
  parcels: Parcels;
  ledger: Ledger;
  copies: Copies;
  notices: Notices;
  shardItems: number;
  prepares: boolean;
  log: Log;
}

/** Offers the passes of this replica's preparations as jobs, and takes those of other replicas. */
export class ClusterShards implements Shards {
  /** The uploads whose passes this replica offers. While there is one, its cores are taken. */
  private readonly offering = new Set<string>();
  private readonly runners = new Lingering<ShardRunner>((runner) => runner.release());
  private readonly passes = new Lingering<unknown>((_, key) => this.parts.copies.drop(key));
  private readonly stopper = new AbortController();
  private consumer?: Consumer<Taken<'shard'>>;

  constructor(private readonly parts: Parts) {}

  async offer(name: string, upload: Upload, pass: { shards: number }): Promise<OfferedPass | undefined> {
    const { queues, parcels, shardItems, log } = this.parts;
    if (upload.count < shardItems || pass.shards < 2) return undefined;
    this.offering.add(upload.id);
    try {
      // What is there is of the pass before, or of a replica that died.
      await this.removeTraces(upload.id);
      const shared = { name, uploadId: upload.id, pass: await parcels.send(upload.id, pass) };
      const ids = Array.from({ length: pass.shards }, () => randomUUID());
      await queues.addShards(ids.map((id, shard) => ({ id, data: { ...shared, shard } })));
      return offeredPass(ids, queues, parcels);
    } catch (err) {
      log.warn({ err, dataset: name }, 'a pass cannot be shared, and runs on this replica alone');
      return undefined;
    }
  }

  work(width: number, helper: ShardHelper): void {
    const { queues, notices, prepares, log } = this.parts;
    if (!prepares) return;
    const take = async (): Promise<Taken<'shard'> | undefined> =>
      this.offering.size === 0 ? queues.take('shard') : undefined;
    this.consumer = new Consumer(width, take, (job) => this.help(job, helper), log);
    notices.on('shard', () => this.consumer?.wake());
  }

  /** Call it when a run of the upload's preparation has ended, however it did. */
  async clear(uploadId: string): Promise<void> {
    this.offering.delete(uploadId);
    await this.removeTraces(uploadId);
  }

  async stop(): Promise<void> {
    this.stopper.abort();
    await this.consumer?.stop();
    this.runners.close();
    this.passes.close();
  }

  private async removeTraces(uploadId: string): Promise<void> {
    const { queues, ledger, copies } = this.parts;
    await queues.removeShards(uploadId);
    for (const key of await ledger.giveUp(parcelsOf(uploadId))) copies.drop(key);
  }

  private async help({ id, data: job }: Taken<'shard'>, helper: ShardHelper): Promise<void> {
    const { queues, parcels, ledger, copies, log } = this.parts;
    const { signal } = this.stopper;
    const openRunner = async (): Promise<ShardRunner> => helper(await this.uploadOf(job));
    const openPass = (): Promise<unknown> => parcels.receive(job.pass);
    try {
      const result = await this.runners.use(job.uploadId, openRunner, (runner) =>
        this.passes.use(job.pass, openPass, (pass) => runner.run(pass, job.shard, signal)),
      );
      const key = await parcels.send(job.uploadId, result);
      copies.drop(key);
      if (!(await queues.completeShard(id, key))) await ledger.giveUp(key);
      log.info({ dataset: job.name, shard: job.shard }, 'shard computed for another replica');
    } catch (err) {
      if (!signal.aborted) log.warn({ err, dataset: job.name }, 'a shard is left to the replica that offered it');
      await queues.fail('shard', id).catch(() => undefined);
    }
  }

  private async uploadOf({ name, uploadId }: Job): Promise<Upload> {
    const { catalogue } = this.parts;
    await catalogue.catchUp();
    const upload = pendingUpload(catalogue.get(name), uploadId);
    if (!upload) throw new Error('The upload is no longer pending.');
    return upload;
  }
}
