import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { Log } from '../../log.js';
import { pendingUpload, type Upload } from '../../records.js';
import type { Job, OfferedPass, ShardHelper, ShardRunner, Shards } from '../../store.js';
import type { Copies } from '../blobs/copies.js';
import type { Ledger } from '../blobs/ledger.js';
import type { ClusterCatalogue } from '../catalogue/catalogue.js';
import type { Notices } from '../postgres/notices.js';
import { Checkpoints } from './checkpoints.js';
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
  private readonly offering = new Map<string, Checkpoints>();
  private readonly runners = new Lingering<ShardRunner>((runner) => runner.release());
  private readonly passes = new Lingering<unknown>((_, key) => this.parts.copies.drop(key));
  private readonly stopper = new AbortController();
  private consumer?: Consumer<Taken<'shard'>>;

  constructor(private readonly parts: Parts) {
    setMaxListeners(0, this.stopper.signal);
  }

  async offer(name: string, upload: Upload, pass: { shards: number }): Promise<OfferedPass | undefined> {
    const { queues, parcels, shardItems, log } = this.parts;
    if (upload.count < shardItems || pass.shards < 2) return undefined;
    const checkpoints = this.offering.get(upload.id) ?? new Checkpoints(this.parts);
    this.offering.set(upload.id, checkpoints);
    try {
      // The jobs there are of the pass before, or of a replica that died.
      await queues.removeShards(upload.id);
      const { key, digest } = await parcels.sendPass(upload.id, await parcels.pack(pass));
      const id = { uploadId: upload.id, digest };
      const finished = await checkpoints.find(id);
      if (finished.size > 0) log.info({ dataset: name, shards: finished.size }, 'finished shards are taken over');
      const jobIds = new Map<number, string>();
      for (let shard = 0; shard < pass.shards; shard++) if (!finished.has(shard)) jobIds.set(shard, randomUUID());
      await queues.addShards([...jobIds].map(([shard, job]) => ({ id: job, data: { ...id, name, pass: key, shard } })));
      return offeredPass({ pass: id, jobIds, finished, checkpoints }, queues, parcels);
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

  /** Call it when a run of the upload's preparation has ended, however it did. Results stay while it is `pending`. */
  async clear(uploadId: string, pending: boolean): Promise<void> {
    const { queues, ledger, copies } = this.parts;
    const checkpoints = this.offering.get(uploadId);
    this.offering.delete(uploadId);
    await checkpoints?.close();
    await queues.removeShards(uploadId);
    if (!pending) for (const key of await ledger.giveUp(parcelsOf(uploadId))) copies.drop(key);
  }

  async stop(): Promise<void> {
    this.stopper.abort();
    await this.consumer?.stop();
    this.runners.close();
    this.passes.close();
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
      const key = await parcels.sendResult(job, job.shard, await parcels.pack(result), signal);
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
