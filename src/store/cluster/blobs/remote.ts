import type { Readable } from 'node:stream';

/** The place that all replicas share. */
export interface Remote {
  /** Resolves once the file is durable there. No reader ever sees a part of it. */
  upload(key: string, path: string, signal?: AbortSignal): Promise<void>;
  /** Undefined if the place can be reached and has no such key. */
  read(key: string, signal?: AbortSignal): Promise<Readable | undefined>;
  /** Succeeds if there is no such key. */
  remove(key: string, signal?: AbortSignal): Promise<void>;
  /** Every key, a page at a time. */
  list(): AsyncIterable<string[]>;
  /** Breaks off the transfers in progress. */
  close(): void;
}

/** An object that the first replica writes. A replica that cannot find it has been given another place. */
export const MARKER = 'cluster';
