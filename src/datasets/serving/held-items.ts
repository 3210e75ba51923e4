import { type FileHandle, open } from 'node:fs/promises';
import type { ItemsRef, loadItems } from '../../store/items/load.js';
import { dropped } from '../workers/reclaim.js';

/** An items file in memory or behind a descriptor, which stays open until the last holder lets go. */
export class HeldItems {
  private holders = 1;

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

  get resident(): boolean {
    return this.file === undefined;
  }

  hold(): void {
    this.holders++;
  }

  release(): void {
    if (--this.holders > 0) return;
    dropped(this.ref.shared.bytes);
    // Nothing was written through the descriptor, so a failure to close it loses nothing.
    this.file?.close().catch(() => undefined);
  }
}
