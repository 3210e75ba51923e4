import type { Log } from '../../log.js';
import { pendingUpload } from '../../records.js';
import { CONCURRENT_JOBS, type Job, type JobHandler, type Jobs, type Progress } from '../../store.js';
import type { ClusterCatalogue } from '../catalogue/catalogue.js';
import type { Notices } from '../postgres/notices.js';
import { Routine } from '../routine.js';
import { Consumer } from './consumer.js';
import type { Lease, Leases } from './leases.js';
import type { Queues, Taken } from './queues.js';
import type { ClusterShards } from './shards.js';

const RENEW_MS = 500;
const RECLAIM_MS = 1000;
const RESTORE_MS = 30_000;

interface Parts {
  catalogue: ClusterCatalogue;
  queues: Queues;
  leases: Leases;
  shards: ClusterShards;
  notices: Notices;
  /** False for a replica that only serves. */
  prepares: boolean;
  log: Log;
}

interface Run extends Lease {
  name: string;
  stopper: AbortController;
}

export class ClusterJobs implements Jobs {
  private readonly runs = new Set<Run>();
  private readonly background: { stop(): Promise<void> }[] = [];
  private elsewhere = new Map<string, Progress>();
  private stopped = false;

  constructor(private readonly parts: Parts) {
    parts.catalogue.watch(() => {
      for (const run of this.runs) if (!this.isPending(run)) run.stopper.abort();
    });
    this.background.push(new Routine(RENEW_MS, parts.log, () => this.keepInTouch()));
  }

  work(handler: JobHandler): void {
    const { queues, leases, notices, prepares, log } = this.parts;
    if (!prepares) return;
    const take = (): Promise<Taken<'prepare'> | undefined> => queues.take('prepare');
    const consumer = new Consumer(CONCURRENT_JOBS, take, (job) => this.run(job, handler), log);
    notices.on('prepare', () => consumer.wake());
    const reclaimer = new Routine(RECLAIM_MS, log, () => leases.reclaim());
    this.background.push(consumer, reclaimer, new Routine(RESTORE_MS, log, () => this.restore()));
  }

  progress({ uploadId }: Job): Progress | undefined {
    return [...this.runs].find((run) => run.uploadId === uploadId)?.progress ?? this.elsewhere.get(uploadId);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    for (const run of this.runs) run.stopper.abort();
    await Promise.all([this.parts.shards, ...this.background].map((part) => part.stop()));
  }

  private async run({ id, data: job }: Taken<'prepare'>, handler: JobHandler): Promise<void> {
    const { catalogue, queues, shards } = this.parts;
    const run: Run = { ...job, jobId: id, stopper: new AbortController() };
    const report = (progress: Progress): void => {
      run.progress = progress;
    };
    try {
      // The job can arrive before the news of its upload.
      await catalogue.catchUp();
      this.runs.add(run);
      if (!this.stopped && this.isPending(job)) await Promise.allSettled([handler(job, run.stopper.signal, report)]);
      await shards.clear(job.uploadId, this.isPending(job));
      await (this.isPending(job) ? queues.fail('prepare', id) : queues.remove('prepare', id));
    } catch {
      // The database is away. The lease runs out, and that queues the job again.
    } finally {
      this.runs.delete(run);
    }
  }

  /** The catalogue alone says what is left to do, so the queue may be lost, or replaced by an empty one. */
  private async restore(): Promise<void> {
    const { catalogue, queues, log } = this.parts;
    const jobs = catalogue.list().flatMap(({ name, pending }) => pending.map(({ id }) => ({ name, uploadId: id })));
    for (const { name } of await queues.restorePreparations(jobs)) {
      log.info({ dataset: name }, 'a preparation had no job, and is queued again');
    }
  }

  private isPending({ name, uploadId }: Job): boolean {
    return pendingUpload(this.parts.catalogue.get(name), uploadId) !== undefined;
  }

  private async keepInTouch(): Promise<void> {
    const { catalogue, leases } = this.parts;
    for (const run of this.runs) await leases.renew(run);
    const waiting = catalogue.list().some(({ pending }) => pending.length > 0);
    this.elsewhere = waiting ? await leases.progress() : new Map();
  }
}
