import { join } from 'node:path';
import type { Entry } from '../journal/entry.js';
import { JournalHeads } from '../journal/heads.js';
import type { Log } from '../log.js';
import { type Head, journalFileName, type ReadyUpload } from '../records.js';
import type { Journals } from '../store.js';
import type { DataFolder } from './folder.js';
import { JournalFile } from './journal-file.js';

/** Runs `work` while nothing else changes that dataset, and with its record safely on disk. */
type Exclusively = (name: string, work: (ready: ReadyUpload | undefined) => Promise<void>) => Promise<void>;

/** One file beside each items file that has changed. The catalogue opens, begins and ends them. */
export class LocalJournals extends JournalHeads implements Journals {
  private readonly files = new Map<string, JournalFile>();

  constructor(
    private readonly folder: DataFolder,
    private readonly log: Log,
    private readonly exclusively: Exclusively,
  ) {
    super();
  }

  async open(ready: ReadyUpload): Promise<void> {
    await this.add(ready).recover(this.log);
  }

  /** Makes the journal of `ready` durable, with the entries of the one before that its items file lacks. */
  async begin(ready: ReadyUpload, before: ReadyUpload | undefined): Promise<void> {
    const entries = before?.journal ? this.read(before.id, ready.folded ?? 0, (ready.journal as Head).revision) : [];
    await this.add(ready).create(this.folder, entries);
  }

  /** Its file is removed as a blob is. */
  end(ready: ReadyUpload): void {
    this.files.delete(ready.id);
  }

  async *read(uploadId: string, after: number, through: number): AsyncGenerator<Entry> {
    const file = this.files.get(uploadId);
    if (!file) throw new Error('The journal has been replaced.');
    yield* file.read(after, through);
  }

  append(name: string, compose: () => Promise<Entry | undefined>): Promise<void> {
    return this.exclusively(name, async (ready) => {
      const file = ready && this.files.get(ready.id);
      await file?.mend();
      const entry = await compose();
      if (!entry) return;
      await (file as JournalFile).append(entry);
      this.announce(name, entry);
    });
  }

  /** Only this process writes. */
  async refresh(): Promise<void> {}

  protected latest(uploadId: string): Head | undefined {
    return this.files.get(uploadId)?.head;
  }

  private add({ id }: ReadyUpload): JournalFile {
    const file = new JournalFile(join(this.folder.blobs, journalFileName(id)));
    this.files.set(id, file);
    return file;
  }
}
