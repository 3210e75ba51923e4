import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import type { KernelOptions } from '../dpp/options.js';
import type { ReadOptions } from '../ingest/options.js';
import type { Limits } from '../limits.js';
import type { SampleRequest, SampleResponse } from '../request/types.js';
import type { Log } from '../store/log.js';
import type { DatasetRecord } from '../store/records.js';
import type { Store } from '../store/store.js';
import { explainFullDisk } from '../store/system-errors.js';
import { Committer } from './changes/committer.js';
import { Compactor } from './changes/compactor.js';
import { exportItems } from './changes/export.js';
import { ItemWrites } from './changes/item-writes.js';
import { describeRecord } from './describe.js';
import type { Route } from './draws/call.js';
import { Dispatcher } from './draws/dispatcher.js';
import { decode } from './draws/encoded.js';
import { InlineHost } from './draws/inline.js';
import { openLanes } from './draws/lanes.js';
import { RecentMemos } from './draws/recent.js';
import { itemNotFound, notFound } from './problems.js';
import type { QueueBounds } from './queue-bounds.js';
import type {
  DatasetDescription,
  DatasetService,
  DatasetStats,
  Export,
  ItemRequest,
  OptionChanges,
  Registration,
  StoredItem,
  WriteResult,
} from './service.js';
import { Cache } from './serving/cache.js';
import { Library } from './serving/library.js';
import { Loader } from './serving/loader.js';
import { pageOfItems, storedItem } from './stored-items.js';
import { Intake } from './uploads/intake.js';
import { type JobContext, runJob } from './uploads/job.js';
import { Outcomes } from './uploads/outcomes.js';
import { Preparer } from './uploads/preparer.js';
import { shardHelper } from './uploads/shard-helper.js';
import { withOptions } from './uploads/transitions.js';
import { Pool } from './workers/pool.js';

/** A preparation takes every idle core, and gives way to draws. */
const PREPARATION_NICENESS = 19;
/** Large writes and exports give way to cheap draws, as costly draws do. */
const WRITING_NICENESS = 5;

interface Settings {
  cacheBytes: number;
  limits: Limits;
  workers: number;
  queues: QueueBounds;
  log: Log;
}

/** The service over any store. It joins the parts, and each method hands over to one of them. */
export class StoredDatasets implements DatasetService {
  private readonly pools: Pool[];
  private readonly writing: Pool;
  private readonly cache: Cache;
  private readonly library: Library;
  private readonly outcomes: Outcomes;
  private readonly intake: Intake;
  private readonly committer: Committer;
  private readonly writes: ItemWrites;
  private readonly dispatcher: Dispatcher;
  private readonly jobContext: JobContext;
  private closing?: Promise<void>;

  constructor(
    private readonly store: Store,
    { cacheBytes, limits, workers, queues, log }: Settings,
  ) {
    const preparing = new Pool({ size: workers, kept: 1, niceness: PREPARATION_NICENESS }, log);
    const { quickWaitSeconds: quick } = queues;
    // A costly draw may wait as long as a request may work.
    const lanes = openLanes(workers, { quick, costly: Math.max(quick, limits.workSeconds) }, log);
    // Writes and exports have threads of their own, two at least, so that no preparation or large write holds them up.
    const writing = new Pool({ size: Math.max(2, Math.min(workers, 4)), kept: 0, niceness: WRITING_NICENESS }, log);
    this.writing = writing;
    this.pools = [preparing, writing, ...Object.values(lanes.pools)];
    const cache = new Cache(cacheBytes);
    this.cache = cache;
    const preparer = new Preparer(preparing);
    const loader = new Loader(store, preparer, cache.largestDataset, log);
    this.library = new Library(store, cache, loader, log);
    this.outcomes = new Outcomes(store.catalogue);
    this.intake = new Intake(store, preparing, limits, queues);
    const { library } = this;
    const compactor = new Compactor({ catalogue: store.catalogue, cache, pool: preparing, limits, log });
    const committer = new Committer(store, library, compactor);
    this.committer = committer;
    this.writes = new ItemWrites({ blobs: store.blobs, library, committer, pool: writing, limits, queues });
    const drawing = { cache, inline: new InlineHost(cache, limits), lanes, recent: new RecentMemos(cache), limits };
    this.dispatcher = new Dispatcher(drawing, this.library, queues);
    this.jobContext = { store, loader, preparer, library, outcomes: this.outcomes, compactor, log };
  }

  async start(): Promise<void> {
    await Promise.all(this.pools.map((pool) => pool.warm()));
    this.store.jobs.work((job, signal, report) => runJob(this.jobContext, job, signal, report));
    const [preparing] = this.pools;
    this.store.shards?.work(preparing.size, shardHelper(this.jobContext.loader, preparing));
  }

  async register(
    name: string,
    body: Readable,
    options: KernelOptions & ReadOptions,
    signal?: AbortSignal,
  ): Promise<Registration> {
    const { record, upload } = await this.intake.accept(name, body, options, signal);
    return this.registration(record, upload.id);
  }

  async list(): Promise<DatasetDescription[]> {
    const records = this.store.catalogue.list().toSorted((a, b) => (a.name < b.name ? -1 : 1));
    return records.map((record) => this.description(record));
  }

  async describe(name: string): Promise<DatasetDescription> {
    const record = this.store.catalogue.get(name);
    if (!record) throw notFound(name);
    return this.description(record);
  }

  items(name: string, offset: number, limit: number): Promise<{ items: StoredItem[]; total: number }> {
    return this.library.use(name, (dataset) => pageOfItems(dataset.now().items, offset, limit));
  }

  item(name: string, id: string): Promise<StoredItem> {
    return this.library.use(name, (dataset) => {
      const { items } = dataset.now();
      const row = items.rowOf(id);
      if (row >= 0) return storedItem(items, row);
      throw itemNotFound(name, id);
    });
  }

  async delete(name: string): Promise<void> {
    await this.store.catalogue.update(name, (record) => {
      if (!record) throw notFound(name);
      return undefined;
    });
  }

  upsertItems(name: string, file: Readable, options: ReadOptions, signal?: AbortSignal): Promise<WriteResult> {
    return this.writes.upsert(name, file, options, signal);
  }

  changeItems(name: string, request: ItemRequest, signal?: AbortSignal): Promise<WriteResult> {
    return this.writes.change(name, request, signal);
  }

  async changeOptions(name: string, changes: OptionChanges): Promise<Registration> {
    const id = randomUUID();
    const record = await this.store.catalogue.update(name, withOptions(name, id, changes)).catch((error) => {
      throw explainFullDisk(error);
    });
    return this.registration(record as DatasetRecord, id);
  }

  exportItems(name: string): Promise<Export> {
    return exportItems(this.library, this.writing, name);
  }

  sample(request: SampleRequest, signal?: () => AbortSignal): SampleResponse | Promise<SampleResponse> {
    const answer = this.answer('sample', request, signal) as SampleResponse | Promise<SampleResponse>;
    return answer instanceof Promise ? answer.then(decode) : answer;
  }

  answer(route: Route, body: SampleRequest | Uint8Array, signal?: () => AbortSignal): object | Promise<object> {
    return this.dispatcher.answer(route, body, signal);
  }

  batch(body: Uint8Array, signal?: AbortSignal): Promise<object[]> {
    return this.dispatcher.batch(body, signal);
  }

  stats(): DatasetStats {
    const { cache, committer } = this;
    const { preparer, compactor } = this.jobContext;
    return {
      cacheHits: cache.hits,
      cacheMisses: cache.misses,
      cacheBytes: cache.bytes,
      queueDepth: this.pools.reduce((sum, pool) => sum + pool.waiting, 0),
      preparations: preparer.preparations,
      preparationSeconds: preparer.seconds,
      itemWrites: committer.writes,
      writtenItems: committer.writtenItems,
      compactions: compactor.finished,
    };
  }

  close(): Promise<void> {
    this.closing ??= this.shutDown();
    return this.closing;
  }

  private async shutDown(): Promise<void> {
    this.store.blobs.interrupt?.();
    const parts = [this.intake, this.writes, this.library, ...this.pools];
    await Promise.all([this.store.jobs.stop(), ...parts.map((part) => part.close())]);
    this.outcomes.close();
    await this.store.close();
  }

  /** Of the record's last version, whose upload has this id. */
  private registration(record: DatasetRecord, id: string): Registration {
    const version = record.lastVersion;
    const outcome = this.outcomes.of(record.name, { id, version });
    const ready = async (): Promise<DatasetDescription> => this.description(await outcome);
    return { created: version === 1, description: this.description(record), ready };
  }

  private description(record: DatasetRecord): DatasetDescription {
    return describeRecord(record, this.store, this.library.damageOf(record));
  }
}
