import type { Readable } from 'node:stream';
import type { KernelDescription, KernelOptions } from '../dpp/options.js';
import type { ReadOptions, SourceDescription } from '../ingest/options.js';
import type { SampleRequest, SampleResponse } from '../request/types.js';
import type { Route } from './draws/call.js';

export interface DatasetDescription {
  name: string;
  status: 'preparing' | 'ready' | 'failed';
  /** The version that serves; without one, the version that is pending or has failed. */
  version: number;
  /** Rises with every change to what serves; 0 until something does. */
  revision: number;
  items: number;
  dimensions: number;
  kernel: KernelDescription;
  maxK: number;
  /** What registration prepared for, once it is known. */
  method?: 'vfx' | 'spectral';
  landmarks?: number;
  source: SourceDescription;
  warnings: string[];
  pending?: { version: number; phase: string; progress: number };
  compacting?: true;
  /** Why the latest upload failed. An earlier version may still be serving. */
  error?: { code: string; detail: string };
}

export interface StoredItem {
  id: string;
  vector: number[];
  quality?: number;
  metadata?: Record<string, unknown>;
}

export interface Registration {
  /** No dataset had this name before. */
  created: boolean;
  description: DatasetDescription;
  /** Resolves when this version serves; rejects with the reason when it never will. */
  ready(): Promise<DatasetDescription>;
}

/** Null gives an option its default again. */
export type OptionChanges = { [Option in keyof KernelOptions]: KernelOptions[Option] | null };

/** A write to items other than an upload of them. `body` is JSON, not yet checked. */
export type ItemRequest =
  | { kind: 'put' | 'patch'; id: string; body: Uint8Array }
  | { kind: 'remove'; id: string }
  | { kind: 'patchMany' | 'removeMany'; body: Uint8Array };

export type WriteCounts = Record<'added' | 'updated' | 'removed' | 'missing', number>;

export interface WriteResult extends WriteCounts {
  version: number;
  revision: number;
  /** How many the dataset holds after the write. */
  items: number;
  warnings?: string[];
}

export interface Export {
  version: number;
  revision: number;
  /** NDJSON. Read it to its end, or destroy it. */
  lines: Readable;
}

/** For metrics. All but `cacheBytes` and `queueDepth` are totals since the start. */
export interface DatasetStats {
  /** Lookups of a dataset or a memo that the cache answered. */
  cacheHits: number;
  /** Datasets loaded and memos built because it could not. */
  cacheMisses: number;
  cacheBytes: number;
  /** Tasks that wait for a worker thread. */
  queueDepth: number;
  /** Preparations that finished, and the time they took. */
  preparations: number;
  preparationSeconds: number;
  /** Writes that added, updated or removed an item, and how many items they did. */
  itemWrites: number;
  writtenItems: number;
  /** Those of the preparations that were compactions. */
  compactions: number;
}

/** Everything that the routes can ask for. Failures are `DppError`s. */
export interface DatasetService {
  /** Resolves once the upload is read, valid and durable. Preparation goes on behind it. */
  register(
    name: string,
    body: Readable,
    options: KernelOptions & ReadOptions,
    signal?: AbortSignal,
  ): Promise<Registration>;
  list(): Promise<DatasetDescription[]>;
  describe(name: string): Promise<DatasetDescription>;
  items(name: string, offset: number, limit: number): Promise<{ items: StoredItem[]; total: number }>;
  item(name: string, id: string): Promise<StoredItem>;
  delete(name: string): Promise<void>;
  /** These two are whole or not at all, and resolve once they are durable. */
  upsertItems(name: string, file: Readable, options: ReadOptions, signal?: AbortSignal): Promise<WriteResult>;
  changeItems(name: string, request: ItemRequest, signal?: AbortSignal): Promise<WriteResult>;
  /** Prepares the stored items again, as the next version. */
  changeOptions(name: string, changes: OptionChanges): Promise<Registration>;
  exportItems(name: string): Promise<Export>;
  /** A cheap draw is answered without a promise. `signal` is asked for only when the work leaves the event loop. */
  sample(request: SampleRequest, signal?: () => AbortSignal): SampleResponse | Promise<SampleResponse>;
  /** The same for a route to send. The body may be unchecked JSON, and the answer `Encoded`. */
  answer(route: Route, body: SampleRequest | Uint8Array, signal?: () => AbortSignal): object | Promise<object>;
  /** For each request of a batch's JSON, such an answer or an error. */
  batch(body: Uint8Array, signal?: AbortSignal): Promise<object[]>;
  stats(): DatasetStats;
  close(): Promise<void>;
}
