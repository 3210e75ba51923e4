import type { Prepared } from '../../dpp/prepare.js';
import { sizeOf } from '../../dpp/work/memory.js';
import type { ItemsRef } from '../../store/items/load.js';
import { type ItemTable, openItems } from '../../store/items/table.js';
import type { Upload } from '../../store/records.js';
import type { Attempt } from '../draws/attempt.js';
import type { HeldItems } from './held-items.js';

/** A value that a draw asked its host to remember. */
export interface Memo {
  owner: LoadedDataset;
  key: string;
  value: unknown;
  bytes: number;
}

/** A dataset at one revision. Later changes do not affect it. */
export interface Revision {
  readonly name: string;
  readonly version: number;
  readonly revision: number;
  readonly items: ItemTable;
  readonly prepared: Prepared;
  /** The same items for a worker, which opens them with `openRef`. */
  readonly ref: ItemsRef;
}

/** One version of a dataset, ready to draw from. */
export class LoadedDataset {
  readonly uploadId: string;
  readonly version: number;
  readonly ref: ItemsRef;
  readonly resident: boolean;
  readonly items: ItemTable;
  readonly bytes: number;
  /** Its entries in the cache, which keeps this up to date. */
  readonly memos = new Map<string, Memo>();
  /** The memos that workers are building. */
  readonly builds = new Map<string, Promise<Attempt>>();
  private readonly current: Revision;

  constructor(
    readonly name: string,
    upload: Upload,
    readonly held: HeldItems,
    readonly prepared: Prepared,
  ) {
    this.uploadId = upload.id;
    this.version = upload.version;
    this.ref = held.ref;
    this.resident = held.resident;
    this.items = openItems(held.ref.shared, held.ref.fd);
    this.bytes = sizeOf([held.ref.shared, prepared]);
    this.current = { name, version: this.version, revision: this.version, items: this.items, prepared, ref: this.ref };
  }

  now(): Revision {
    return this.current;
  }
}
