import type { Prepared } from '../../dpp/prepare.js';
import { sizeOf } from '../../dpp/work/memory.js';
import type { ItemsRef } from '../../store/items/load.js';
import { type ItemTable, openItems } from '../../store/items/table.js';
import { changesIn, type Entry } from '../../store/journal/entry.js';
import type { Pace } from '../../store/pace.js';
import type { Upload } from '../../store/records.js';
import { Tail } from '../../store/tail/tail.js';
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

/** One items file with its state, and the changes since, ready to draw from. */
export class LoadedDataset {
  readonly uploadId: string;
  readonly version: number;
  readonly resident: boolean;
  bytes: number;
  /** The last journal entry that `now` holds. */
  applied: number;
  /** Its entries in the cache, which keeps this up to date. */
  readonly memos = new Map<string, Memo>();
  /** The memos that workers are building. */
  readonly builds = new Map<string, Promise<Attempt>>();
  private readonly tail: Tail;
  private readonly baseBytes: number;
  private current: Revision;

  constructor(
    readonly name: string,
    upload: Upload,
    readonly held: HeldItems,
    readonly prepared: Prepared,
  ) {
    this.uploadId = upload.id;
    this.version = upload.version;
    this.resident = held.resident;
    this.applied = upload.folded ?? 0;
    const base = openItems(held.ref.shared, held.ref.fd);
    this.tail = new Tail(base);
    if (upload.vacant) this.tail.remove(base.idOf(0));
    this.baseBytes = sizeOf([held.ref.shared, prepared]);
    this.bytes = this.baseBytes;
    this.current = this.at(0);
  }

  now(): Revision {
    return this.current;
  }

  /** Requests see none of the entry until all of it is applied. Calls must not overlap. */
  async apply({ revision, chunks }: Entry, pace: Pace): Promise<void> {
    const { tail } = this;
    for (const chunk of chunks) {
      if (pace.due()) await pace.rest();
      for (const change of changesIn(chunk, this.held.ref.shared.dimensions)) {
        if (typeof change === 'string') tail.remove(change);
        else tail.put(change);
      }
    }
    this.applied = revision;
    this.bytes = this.baseBytes + tail.bytes;
    this.current = this.at(revision);
  }

  /** For a revision that changes no item. */
  advanceTo(revision: number): void {
    if (revision > this.current.revision) this.current = this.at(revision);
  }

  private at(revision: number): Revision {
    const { name, version, prepared, tail, held } = this;
    const items = tail.items();
    const ref = items.changes ? { ...held.ref, tail: tail.snapshot() } : held.ref;
    return { name, version, revision, items, prepared, ref };
  }
}
