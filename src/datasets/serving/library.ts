import { DppError } from '../../errors.js';
import type { Entry } from '../../store/journal/entry.js';
import type { Log } from '../../store/log.js';
import type { DatasetRecord, ReadyUpload } from '../../store/records.js';
import type { Store } from '../../store/store.js';
import { cannotServe, type Failure, notFound, shuttingDown, unreadable } from '../problems.js';
import type { Cache } from './cache.js';
import { committed } from './committed.js';
import type { LoadedDataset } from './loaded.js';
import type { Loader } from './loader.js';
import { Replay } from './replay.js';

/** How long the items from before a compaction go on serving while the new ones load. Then requests wait. */
const OVERLAP_MS = 1000;
const RETRY_MS = 250;

interface Load {
  name: string;
  done: Promise<void>;
  stopper: AbortController;
}

type Work<T> = (dataset: LoadedDataset) => T | Promise<T>;

/** Gives out the version that serves under each name, loading it when the cache does not have it. */
export class Library {
  /** These three are keyed by upload id. */
  private readonly loads = new Map<string, Load>();
  private readonly staged = new Map<string, LoadedDataset>();
  private readonly damage = new Map<string, Failure>();
  private readonly replay: Replay;
  private closed = false;

  constructor(
    private readonly store: Store,
    private readonly cache: Cache,
    private readonly loader: Loader,
    private readonly log: Log,
  ) {
    this.replay = new Replay(store.journals, cache);
    store.catalogue.watch((name, record) => this.follow(name, record));
    store.journals.watch((name, entry) => void this.advance(name, entry));
  }

  /** It may lack what other replicas have just committed. */
  loaded(name: string): LoadedDataset | undefined {
    return this.cache.dataset(name);
  }

  /** Kept in memory only, so that putting the file back and restarting is a cure. */
  damageOf(record: DatasetRecord): Failure | undefined {
    return record.ready && this.damage.get(record.ready.id);
  }

  /**
   * The dataset stays usable until `work` settles, even if it is evicted, replaced or deleted meanwhile.
   * With `latest`, it waits for a compaction's new items instead of using the old ones that still serve.
   */
  async use<T>(name: string, work: Work<T>, latest = false): Promise<T> {
    const wanted = (): LoadedDataset | undefined => {
      const dataset = this.loaded(name);
      return latest && dataset?.uploadId !== this.readyOf(name)?.id ? undefined : dataset;
    };
    let dataset = wanted();
    for (; !dataset; dataset = wanted()) await this.load(name);
    dataset.held.hold();
    try {
      return await work(dataset);
    } finally {
      dataset.held.release();
    }
  }

  /** Resolves to whether the dataset now has every change that this process knows of. It has not if it was replaced. */
  async catchUp(dataset: LoadedDataset): Promise<boolean> {
    const ready = this.readyOf(dataset.name);
    if (ready?.id !== dataset.uploadId) return false;
    const serves = (): boolean => this.readyOf(dataset.name)?.id === ready.id;
    await this.replay.catchUp(dataset, ready).catch((error) => {
      if (serves()) throw error;
    });
    return serves();
  }

  /** Resolves once requests are answered from that revision or a later one. */
  async reach(name: string, revision: number): Promise<void> {
    const hasIt = async (dataset: LoadedDataset): Promise<boolean> => {
      if (dataset.now().revision < revision) await this.catchUp(dataset);
      return dataset.now().revision >= revision;
    };
    if ((this.cache.peek(name)?.now().revision ?? 0) >= revision) return;
    do await committed(this.store, name, revision);
    while (!(await this.use(name, hasIt, true)));
  }

  /** Applies the journal's news to the cached dataset. If that fails, the dataset is loaded again when it is needed. */
  async advance(name: string, entry?: Entry): Promise<void> {
    const dataset = this.cache.peek(name);
    const ready = this.readyOf(name);
    if (!dataset || dataset.uploadId !== ready?.id) return;
    // The journal goes back only when a backup is restored.
    if (dataset.applied > (this.store.journals.head(ready)?.revision ?? 0)) return this.cache.remove(name);
    try {
      await this.replay.catchUp(dataset, ready, entry);
    } catch (err) {
      if (err instanceof DppError) setTimeout(() => this.advance(name), RETRY_MS).unref();
      else if (this.cache.peek(name) === dataset && this.readyOf(name)?.id === ready.id) {
        this.log.error({ err, dataset: name }, 'changes could not be applied');
        this.cache.remove(name);
      }
    }
  }

  /** If `commit` makes this the version that serves, it is not loaded again. */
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

  private readyOf(name: string): ReadyUpload | undefined {
    return this.store.catalogue.get(name)?.ready;
  }

  private follow(name: string, record: DatasetRecord | undefined): void {
    const ready = record?.ready;
    const cached = this.cache.peek(name);
    const compacted = cached && ready?.derived?.compaction && ready.derived.from === cached.uploadId;
    if (!compacted) this.cache.remove(name, ready?.id);
    for (const [id, load] of this.loads) if (load.name === name && id !== ready?.id) load.stopper.abort();
    if (!record || !ready || this.closed) return;
    if (cached) this.loader.prefetch(record);
    const staged = this.staged.get(ready.id);
    this.staged.delete(ready.id);
    if (staged && this.replay.settle(staged, ready)) this.cache.addDataset(staged);
    else if (staged || compacted) {
      this.start(name, ready, staged).catch((err) => this.log.warn({ err, dataset: name }, 'a dataset was not loaded'));
    } else void this.advance(name);
  }

  /** Resolves without loading anything if the version stops serving meanwhile. */
  private load(name: string): Promise<void> {
    if (this.closed) throw shuttingDown();
    const record = this.store.catalogue.get(name);
    if (!record) throw notFound(name);
    const damage = this.damageOf(record);
    if (!record.ready || damage) throw cannotServe(record, damage);
    return this.start(name, record.ready);
  }

  private start(name: string, ready: ReadyUpload, staged?: LoadedDataset): Promise<void> {
    let load = this.loads.get(ready.id);
    if (!load) {
      const stopper = new AbortController();
      const endOverlap = (): void => void (stopper.signal.aborted || this.cache.remove(name, ready.id));
      const overlap = setTimeout(endOverlap, OVERLAP_MS);
      const done = this.read(name, ready, stopper.signal, staged).finally(() => {
        clearTimeout(overlap);
        endOverlap();
        this.loads.delete(ready.id);
      });
      load = { name, done, stopper };
      this.loads.set(ready.id, load);
    }
    return load.done;
  }

  private async read(name: string, upload: ReadyUpload, signal: AbortSignal, staged?: LoadedDataset): Promise<void> {
    let dataset = staged;
    staged?.held.hold();
    if (!staged) this.cache.misses++;
    try {
      dataset ??= await this.loader.dataset(name, upload, signal);
      do await this.catchUp(dataset);
      while (!signal.aborted && !this.replay.settle(dataset, this.readyOf(name) as ReadyUpload));
      if (!signal.aborted) this.cache.addDataset(dataset);
      this.log.info({ dataset: name, version: upload.version, resident: dataset.resident }, 'dataset loaded');
    } catch (err) {
      if (signal.aborted) return;
      const problem = unreadable(err);
      if (!problem) throw err;
      this.log.error({ err, dataset: name }, 'a dataset cannot be read');
      this.damage.set(upload.id, problem);
    } finally {
      dataset?.held.release();
    }
  }
}
