import { type FileHandle, open } from 'node:fs/promises';
import type { ItemsRef, loadItems } from '../../store/items/load.js';
import { dropped } from '../workers/reclaim.js';

/** An items file in memory or behind a descriptor, which stays open until the last holder lets go. */
export class HeldItems {
  private holders = 1;
  /** Files that hold parts of the state. */
  readonly stateFiles: FileHandle[] = [];

  private constructor(
    readonly ref: ItemsRef,
    private readonly file: FileHandle | undefined,
  ) {}

  /** The caller is the first holder. */
  static async load(path: string, resident: boolean, read: typeof loadItems): Promise<HeldItems> {
    const shared = await read(path, { resident });
    const file = resident ? undefined : await open(path, 'r');
    return new HeldItems({ shared, fd: file?.fd }, file);
  }

  /** Nothing of the items or their state has to be read from disk. */
  get resident(): boolean {
    return this.file === undefined && this.stateFiles.length === 0;
  }

  hold(): void {
    this.holders++;
  }

  release(): void {
    if (--this.holders > 0) return;
    dropped(this.ref.shared.bytes);
    // Nothing durable was written through these, so a failure to close one loses nothing.
    for (const file of [this.file, ...this.stateFiles]) file?.close().catch(() => undefined);
  }
}
