import type { Entry } from './journal/entry.js';
import type { DatasetRecord, Head, ReadyUpload, Upload } from './records.js';

/**
 * Pure, since a store may call it again after a conflict. Returning its argument writes nothing; undefined deletes.
 * `head` is where the record's journal ends, and no entry is appended until the change has committed.
 */
export type Change = (record: DatasetRecord | undefined, head?: Head) => DatasetRecord | undefined;
export type Watcher = (name: string, record: DatasetRecord | undefined) => void;

/** Which datasets exist. Reads come from a copy in memory, so they work while the storage does not. */
export interface Catalogue {
  get(name: string): DatasetRecord | undefined;
  list(): DatasetRecord[];
  /**
   * Changes one record atomically and durably; `get` and the watchers know of it before this resolves.
   * The same commit queues a job for each new pending upload. Blobs that the record no longer names are
   * removed once nobody can need them. An upload that begins to serve with a `journal` takes over the entries that
   * follow its `folded`.
   */
  update(name: string, change: Change): Promise<DatasetRecord | undefined>;
  /** Reports changes in order, whoever made them. Returns the function that stops it. */
  watch(watcher: Watcher): () => void;
}

/** `entry` is given if this process appended it. */
export type JournalWatcher = (name: string, entry?: Entry) => void;

/** The changes to the items of each upload that serves, in order. */
export interface Journals {
  /** From a copy in memory. Undefined without a journal. */
  head(ready: ReadyUpload | undefined): Head | undefined;
  /** The entries that follow revision `after`, up to `through`. Throws if one is missing or damaged. */
  read(uploadId: string, after: number, through: number): AsyncIterable<Entry>;
  /**
   * Appends the entry that `compose` gives, if any, to the journal of the upload that serves, and resolves once it is
   * durable. While `compose` runs, the catalogue's record and `head` are the latest, and nobody can change them.
   */
  append(name: string, compose: () => Promise<Entry | undefined>): Promise<void>;
  /** Resolves when the catalogue and the heads have every change that was committed before the call. */
  refresh(): Promise<void>;
  /** Reports each dataset whose head has moved, whoever moved it. */
  watch(watcher: JournalWatcher): void;
}

/** Immutable files. A key is made of letters, digits, dots and hyphens, and is written once. */
export interface Blobs {
  /** A fresh local path to write to. The caller removes the file; what a crash leaves is cleared at the next start. */
  scratchPath(): string;
  /** Takes over a scratch file, and resolves once it is durable. */
  put(key: string, scratchPath: string, signal?: AbortSignal): Promise<void>;
  /** Where to read the blob on this machine. An open descriptor stays valid after the blob is removed. */
  localPath(key: string): Promise<string>;
  /** Where local files can be evicted: keeps the blob's until the returned function is called. See `withBlob`. */
  hold?(key: string): () => void;
  /** Where blobs travel over a network: breaks off the transfers in progress, and refuses new ones. */
  interrupt?(): void;
  /** Gives up a blob that was put, unless a record names it. Never fails. */
  discard(key: string): Promise<void>;
}

/** The preparation of one pending upload. */
export interface Job {
  name: string;
  uploadId: string;
}

export interface Progress {
  phase: string;
  /** From 0 to 1, within the phase. */
  progress: number;
}

/** `signal` aborts when the upload is no longer pending, or the jobs are stopped. */
export type JobHandler = (job: Job, signal: AbortSignal, report: (progress: Progress) => void) => Promise<void>;

/** Two in each process, so that a small dataset does not wait for a large one, and few are in memory at once. */
export const CONCURRENT_JOBS = 2;

export interface Jobs {
  /** Runs every job at least once, those left by an earlier process too, and again later if the handler rejects. */
  work(handler: JobHandler): void;
  /** Undefined while the job waits. */
  progress(job: Job): Progress | undefined;
  /** Aborts the running handlers and waits for them. Their jobs stay queued. */
  stop(): Promise<void>;
}

/** A pass over the items that other replicas may be helping with. */
export interface OfferedPass {
  /** One shard's result: another replica's, or else that of `compute`. */
  result<Result>(shard: number, compute: () => Promise<Result>, signal: AbortSignal): Promise<Result>;
}

/** One upload's items, opened to compute shards for another replica. Passes and results are plain data. */
export interface ShardRunner {
  run(pass: unknown, shard: number, signal: AbortSignal): Promise<unknown>;
  release(): void;
}

export type ShardHelper = (upload: Upload) => Promise<ShardRunner>;

/** How replicas share a preparation. It stops with the jobs. */
export interface Shards {
  /** Undefined if the pass is not worth sharing, or cannot be shared. */
  offer(name: string, upload: Upload, pass: { shards: number }): Promise<OfferedPass | undefined>;
  /** Computes up to `width` shards at a time of the passes that others offer. */
  work(width: number, helper: ShardHelper): void;
}

export interface Store {
  catalogue: Catalogue;
  journals: Journals;
  blobs: Blobs;
  jobs: Jobs;
  /** Only in a cluster. */
  shards?: Shards;
  close(): Promise<void>;
}
