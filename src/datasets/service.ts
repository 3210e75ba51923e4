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
  /** A cheap draw is answered without a promise. `signal` is asked for only when the work leaves the event loop. */
  sample(request: SampleRequest, signal?: () => AbortSignal): SampleResponse | Promise<SampleResponse>;
  /** The same for a route to send. The body may be unchecked JSON, and the answer `Encoded`. */
  answer(route: Route, body: SampleRequest | Uint8Array, signal?: () => AbortSignal): object | Promise<object>;
  /** For each request of a batch's JSON, such an answer or an error. */
  batch(body: Uint8Array, signal?: AbortSignal): Promise<object[]>;
  stats(): DatasetStats;
  close(): Promise<void>;
}
