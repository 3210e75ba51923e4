import PQueue from 'p-queue';
import { type Prepared, STATE_VERSION } from '../../dpp/prepare.js';
import { sizeOf } from '../../dpp/work/memory.js';
import { DamagedFileError } from '../../store/items/errors.js';
import { loadItems, readItemsHeader } from '../../store/items/load.js';
import type { Log } from '../../store/log.js';
import { type DatasetRecord, itemsBlob, type ReadyUpload, type Upload } from '../../store/records.js';
import { type OpenState, openState } from '../../store/state/file.js';
import { Spill } from '../../store/state/spill.js';
import type { Store } from '../../store/store.js';
import { hasCode } from '../../store/system-errors.js';
import { withBlob } from '../../store/with-blob.js';
import type { Preparer } from '../uploads/preparer.js';
import { saveState } from '../uploads/save-state.js';
import { withState } from '../uploads/transitions.js';
import { HeldItems } from './held-items.js';
import { LoadedDataset } from './loaded.js';

/** What is being loaded is not yet in the cache, so this bounds how far memory can pass the cache's size. */
const CONCURRENT_LOADS = 2;

/** Brings stored versions into memory. Whoever gets items or a dataset from here must release them. */
export class Loader {
  private readonly reads = new PQueue({ concurrency: CONCURRENT_LOADS });

  constructor(
    private readonly store: Store,
    private readonly preparer: Preparer,
    private readonly largestDataset: number,
    private readonly log: Log,
  ) {}

  /** The vectors are resident if they fit the cache beside a state of `stateBytes`. */
  items(upload: Upload, stateBytes = 0, read = loadItems): Promise<HeldItems> {
    return withBlob(this.store.blobs, itemsBlob(upload.id), async (path) => {
      const { bytes } = await readItemsHeader(path);
      return HeldItems.load(path, bytes + stateBytes <= this.largestDataset, read);
    });
  }

  async dataset(name: string, upload: ReadyUpload, signal: AbortSignal): Promise<LoadedDataset> {
    const { stored, held } = await this.reads.add(async () => {
      signal.throwIfAborted();
      const stored = await this.state(name, upload);
      const held = await this.items(upload, sizeOf(stored?.value)).catch(async (error) => {
        await stored?.file?.close();
        throw error;
      });
      if (stored?.file) held.stateFiles.push(stored.file);
      return { stored: stored?.value as Prepared | undefined, held };
    });
    try {
      return await this.assemble(name, upload, held, stored ?? (await this.rebuild(name, upload, held, signal)));
    } finally {
      held.release();
    }
  }

  /** Serves from the items that were prepared, unless the state leaves no room for their vectors. */
  async assemble(name: string, upload: Upload, held: HeldItems, prepared: Prepared): Promise<LoadedDataset> {
    let dataset = new LoadedDataset(name, upload, held, prepared);
    if (held.ref.shared.resident && dataset.bytes > this.largestDataset) {
      const onDisk = await this.items(upload, Number.POSITIVE_INFINITY);
      onDisk.stateFiles.push(...held.stateFiles.splice(0));
      dataset = new LoadedDataset(name, upload, onDisk, prepared);
    } else held.hold();
    if (dataset.bytes > this.largestDataset) {
      this.log.warn({ dataset: name, bytes: dataset.bytes }, 'a dataset overfills the cache even without its vectors');
    }
    return dataset;
  }

  /** Undefined if so many bytes of a state fit in memory beside the items. The file is closed with `held`. */
  async spillFor(held: HeldItems, bytes: number): Promise<Spill | undefined> {
    if (bytes + held.ref.shared.bytes <= this.largestDataset) return undefined;
    const spill = await Spill.open(this.store.blobs.scratchPath());
    held.stateFiles.push(spill.file);
    return spill;
  }

  /** Brings the items file of a compaction to this machine while it is prepared, so that the change-over is short. */
  prefetch({ pending }: DatasetRecord): void {
    const upload = pending.find((each) => each.derived?.compaction && each.folded !== undefined && each.attempts === 0);
    if (upload) this.store.blobs.localPath(itemsBlob(upload.id)).catch(() => undefined);
  }

  private async state(name: string, upload: ReadyUpload): Promise<OpenState | undefined> {
    const { blobs } = this.store;
    // A state's bulk arrays leave memory before the vectors do.
    const { bytes } = await withBlob(blobs, itemsBlob(upload.id), readItemsHeader);
    const room = this.largestDataset - (bytes <= this.largestDataset ? bytes : 0);
    try {
      return await withBlob(blobs, upload.state.blob, (path) => openState(path, STATE_VERSION, room));
    } catch (err) {
      if (!(err instanceof DamagedFileError || hasCode(err, 'ENOENT'))) throw err;
      this.log.warn({ err, dataset: name }, 'a stored state cannot be used');
      return undefined;
    }
  }

  private async rebuild(name: string, upload: ReadyUpload, held: HeldItems, signal: AbortSignal): Promise<Prepared> {
    this.log.info({ dataset: name, version: upload.version }, 'rebuilding a state from its items');
    // The recorded bandwidth keeps the law the same, even if the rule for choosing one has changed.
    const options = { ...upload.options, bandwidth: upload.state.kernel.bandwidth };
    const prepared = await this.preparer.run(held.ref, options, signal, {
      spillFor: (bytes) => this.spillFor(held, bytes),
    });
    await saveState(this.store, name, prepared, (state) => withState(upload.id, state)).catch((err) =>
      this.log.warn({ err, dataset: name }, 'a rebuilt state serves, but could not be stored'),
    );
    return prepared;
  }
}
