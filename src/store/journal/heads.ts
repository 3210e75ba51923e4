import { type Head, headOf, type ReadyUpload } from '../records.js';
import type { JournalWatcher } from '../store.js';
import type { Entry } from './entry.js';

/** The side of the journals that lives in memory: where each one ends, and who hears when that moves. */
export abstract class JournalHeads {
  private readonly watchers = new Set<JournalWatcher>();

  head(ready: ReadyUpload | undefined): Head | undefined {
    return ready && headOf(ready, this.latest(ready.id));
  }

  watch(watcher: JournalWatcher): void {
    this.watchers.add(watcher);
  }

  protected abstract latest(uploadId: string): Head | undefined;

  /** Call it once the head has moved durably. */
  protected announce(name: string, entry?: Entry): void {
    for (const watcher of this.watchers) watcher(name, entry);
  }
}
