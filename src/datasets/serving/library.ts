import type { Log } from '../../store/log.js';
import type { DatasetRecord, ReadyUpload } from '../../store/records.js';
import type { Catalogue } from '../../store/store.js';
import { cannotServe, type Failure, notFound, overloaded, shuttingDown, unreadable } from '../problems.js';
import type { Cache } from './cache.js';
import type { LoadedDataset } from './loaded.js';
import type { Loader } from './loader.js';

interface Load {
  name: string;
  done: Promise<void>;
  stopper: AbortController;
}

/** Gives out the version that serves under each name, loading it when the cache does not have it. */
export class Library {
  /** These three are keyed by upload id. */
  private readonly loads = new Map<string, Load>();
  private readonly staged = new Map<string, LoadedDataset>();
  private readonly damage = new Map<string, Failure>();
  private closed = false;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly cache: Cache,
    private readonly loader: Loader,
    private readonly log: Log,
  ) {
    catalogue.watch((name, record) => this.follow(name, record));
  }

  loaded(name: string): LoadedDataset | undefined {
    return this.cache.dataset(name);
  }

  /** Kept in memory only, so that putting the file back and restarting is a cure. */
  damageOf(record: DatasetRecord): Failure | undefined {
    return record.ready && this.damage.get(record.ready.id);
  }

  /** The dataset stays usable until `work` settles, even if it is evicted, replaced or deleted meanwhile. */
  async use<T>(name: string, work: (dataset: LoadedDataset) => T | Promise<T>): Promise<T> {
    let dataset = this.loaded(name);
    for (; !dataset; dataset = this.loaded(name)) await this.load(name);
    dataset.held.hold();
    try {
      return await work(dataset);
    } finally {
      dataset.held.release();
    }
  }

  async reach(name: string, revision: number): Promise<void> {
    if ((await this.use(name, (dataset) => dataset.now().revision)) < revision) {
      throw overloaded(`Revision ${revision} has not reached this server.`);
    }
  }

  /** If `commit` makes this the version that serves, it enters the cache in the same instant and is not loaded again. */
  async offer(dataset: LoadedDataset, commit: () => Promise<void>): Promise<void> {
    this.staged.set(dataset.uploadId, dataset);
    await commit().finally(() => this.staged.delete(dataset.uploadId));
  }

  async close(): Promise<void> {
    this.closed = true;
    const loads = [...this.loads.values()];
    for (const load of loads) load.stopper.abort();
    await Promise.allSettled(loads.map((load) => load.done));
    this.cache.clear();
  }

  private follow(name: string, record: DatasetRecord | undefined): void {
    const serving = record?.ready?.id;
    this.cache.remove(name, serving);
    for (const [id, load] of this.loads) if (load.name === name && id !== serving) load.stopper.abort();
    const staged = serving && this.staged.get(serving);
    if (staged) {
      this.staged.delete(staged.uploadId);
      this.cache.addDataset(staged);
    }
  }

  /** Resolves without loading anything if the version stops serving meanwhile. */
  private load(name: string): Promise<void> {
    if (this.closed) throw shuttingDown();
    const record = this.catalogue.get(name);
    if (!record) throw notFound(name);
    const damage = this.damageOf(record);
    if (!record.ready || damage) throw cannotServe(record, damage);
    const { id } = record.ready;
    let load = this.loads.get(id);
    if (!load) {
      const stopper = new AbortController();
      const done = this.read(name, record.ready, stopper.signal).finally(() => this.loads.delete(id));
      load = { name, done, stopper };
      this.loads.set(id, load);
    }
    return load.done;
  }

  private async read(name: string, upload: ReadyUpload, signal: AbortSignal): Promise<void> {
    this.cache.misses++;
    try {
      const dataset = await this.loader.dataset(name, upload, signal);
      if (!signal.aborted) this.cache.addDataset(dataset);
      dataset.held.release();
      this.log.info({ dataset: name, version: upload.version, resident: dataset.resident }, 'dataset loaded');
    } catch (err) {
      if (signal.aborted) return;
      const problem = unreadable(err);
      if (!problem) throw err;
      this.log.error({ err, dataset: name }, 'a dataset cannot be read');
      this.damage.set(upload.id, problem);
    }
  }
}
