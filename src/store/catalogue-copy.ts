import type { DatasetRecord } from './records.js';
import type { Watcher } from './store.js';

/** The side of a catalogue that lives in memory: what is read, and who hears of changes. */
export class CatalogueCopy {
  private readonly records = new Map<string, DatasetRecord>();
  private readonly watchers = new Set<Watcher>();

  get(name: string): DatasetRecord | undefined {
    return this.records.get(name);
  }

  list(): DatasetRecord[] {
    return [...this.records.values()];
  }

  watch(watcher: Watcher): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  /** Call it once the change is durable. */
  protected publish(name: string, record: DatasetRecord | undefined): void {
    if (record) this.records.set(name, record);
    else this.records.delete(name);
    for (const watcher of this.watchers) watcher(name, record);
  }
}
