import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import type { Log } from '../log.js';
import { explainReadOnly } from '../system-errors.js';
import { syncFile, syncFolder } from './durable.js';

/** The places in a data folder, and the one way that a file gets into them. */
export class DataFolder {
  readonly root: string;
  readonly catalogue: string;
  readonly blobs: string;
  readonly scratch: string;

  constructor(
    root: string,
    private readonly log: Log,
  ) {
    this.root = resolve(root);
    this.catalogue = join(this.root, 'catalogue');
    this.blobs = join(this.root, 'blobs');
    this.scratch = join(this.root, 'scratch');
  }

  async create(): Promise<void> {
    await this.makeFolders().catch((error) => {
      throw explainReadOnly(error, this.root);
    });
  }

  private async makeFolders(): Promise<void> {
    const outermost = await mkdir(this.root, { recursive: true });
    for (const path of [this.catalogue, this.blobs, this.scratch]) await mkdir(path, { recursive: true });
    await syncFolder(this.root);
    for (let made = this.root; outermost && made.length >= outermost.length; made = dirname(made)) {
      await syncFolder(dirname(made));
    }
  }

  scratchPath(): string {
    return join(this.scratch, `${randomUUID()}.tmp`);
  }

  /** The bytes are synced before the rename, so a name never points at a partial file. */
  async commit(scratchPath: string, path: string): Promise<void> {
    await syncFile(scratchPath);
    await rename(scratchPath, path);
    await syncFolder(dirname(path));
  }

  /** Never fails: what stays is cleared at the next start. */
  async removeUnused(path: string): Promise<void> {
    await rm(path, { force: true }).catch((err) => this.log.warn({ err, path }, 'could not remove an unused file'));
  }

  /** Removes what a crash left. Files that this program did not name are not its to remove. */
  async sweep(place: string, keep: ReadonlySet<string> = new Set()): Promise<void> {
    for (const file of await readdir(place)) {
      if (/^[0-9a-f-]{36}\./.test(file) && !keep.has(file)) await this.removeUnused(join(place, file));
    }
  }
}
