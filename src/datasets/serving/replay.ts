import type { Entry } from '../../store/journal/entry.js';
import { Pace } from '../../store/pace.js';
import { type ReadyUpload, revisionOf } from '../../store/records.js';
import type { Journals } from '../../store/store.js';
import { dropped } from '../workers/reclaim.js';
import type { Cache } from './cache.js';
import type { LoadedDataset } from './loaded.js';

/** Brings loaded datasets up to the heads of their journals. */
export class Replay {
  private readonly running = new WeakMap<LoadedDataset, Promise<void>>();

  constructor(
    private readonly journals: Journals,
    private readonly cache: Cache,
  ) {}

  /** Gives the dataset the revision of `ready` and says so, if it has every entry that this process knows of. */
  settle(dataset: LoadedDataset, ready: ReadyUpload): boolean {
    if (dataset.applied < (this.journals.head(ready)?.revision ?? 0)) return false;
    dataset.advanceTo(revisionOf(ready, undefined));
    return true;
  }

  /** `known` is an entry that need not be read. */
  catchUp(dataset: LoadedDataset, ready: ReadyUpload, known?: Entry): Promise<void> {
    const result = (this.running.get(dataset) ?? Promise.resolve()).then(() => this.run(dataset, ready, known));
    this.running.set(
      dataset,
      result.catch(() => undefined),
    );
    return result;
  }

  private async run(dataset: LoadedDataset, ready: ReadyUpload, known?: Entry): Promise<void> {
    const pace = new Pace();
    const apply = async (entry: Entry): Promise<void> => {
      const before = dataset.bytes;
      await dataset.apply(entry, pace);
      // The tail grows by doubling, and so lets go of as much as it gains.
      dropped(dataset.bytes - before);
      this.cache.changed(dataset);
    };
    const through = known?.revision ?? this.journals.head(ready)?.revision ?? 0;
    if (known?.previous === dataset.applied) await apply(known);
    // Read even when nothing seems new: a damaged journal may show no entries, and reading it reports the damage.
    if (ready.journal) {
      for await (const entry of this.journals.read(ready.id, dataset.applied, through)) await apply(entry);
    }
    this.settle(dataset, ready);
  }
}
