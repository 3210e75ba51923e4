import type { ItemTable } from '../../store/items/table.js';
import { ChunkWriter, type Entry, type ItemChange } from '../../store/journal/entry.js';
import { Pace } from '../../store/pace.js';
import type { DatasetRecord } from '../../store/records.js';
import type { NewItem } from '../../store/tail/tail.js';
import type { LoadedDataset } from '../serving/loaded.js';
import { itemAt, presentCount } from '../stored-items.js';

/** The journal entry that a group of writes is making. Each write sees the items as those before it left them. */
export class Draft {
  readonly items: ItemTable;
  readonly pace = new Pace();
  revision: number;
  count: number;
  private readonly changed = new Map<string, NewItem | null>();
  private readonly chunks = new ChunkWriter();

  constructor(
    readonly dataset: LoadedDataset,
    readonly record: DatasetRecord,
  ) {
    ({ items: this.items, revision: this.revision } = dataset.now());
    this.count = presentCount(this.items);
  }

  has(id: string): boolean {
    const changed = this.changed.get(id);
    return changed === undefined ? this.items.rowOf(id) >= 0 : changed !== null;
  }

  /** The item must exist. */
  get(id: string): NewItem {
    return this.changed.get(id) ?? itemAt(this.items, this.items.rowOf(id));
  }

  /** Takes all the changes of one write, as one revision. It may remove only items that exist. */
  async take(changes: ItemChange[]): Promise<void> {
    for (const change of changes) {
      const [id, item] = typeof change === 'string' ? [change, null] : [change.id, change];
      this.count += (item ? 1 : 0) - (this.has(id) ? 1 : 0);
      this.changed.set(id, item);
      this.chunks.add(change);
      if (this.pace.due()) await this.pace.rest();
    }
    if (changes.length > 0) this.revision++;
  }

  /** As `take`, for the only write of a draft, which may remove millions. */
  async removeRows(rows: number[]): Promise<void> {
    for (const row of rows) {
      this.chunks.add(this.items.idOf(row));
      if (this.pace.due()) await this.pace.rest();
    }
    this.count -= rows.length;
    if (rows.length > 0) this.revision++;
  }

  entry(): Entry | undefined {
    const chunks = this.chunks.finish();
    const { revision, count } = this;
    return chunks.length > 0 ? { previous: this.dataset.applied, revision, count, chunks } : undefined;
  }
}
