import { type FileHandle, open, readFile, writeFile } from 'node:fs/promises';
import { DamagedFileError, NewerFormatError } from '../items/errors.js';
import type { Entry } from '../journal/entry.js';
import { checkFileHeader, chunksOf, encodeFrame, FILE_HEADER_BYTES, fileHeader, framesIn } from '../journal/frames.js';
import type { Log } from '../log.js';
import { Pace } from '../pace.js';
import type { Head } from '../records.js';
import { hasCode } from '../system-errors.js';
import { syncFile } from './durable.js';
import type { DataFolder } from './folder.js';

const lengthOf = (pieces: Buffer[]): number => pieces.reduce((sum, piece) => sum + piece.length, 0);

/** One journal on disk. A frame is synced before the next is begun, so a crash can tear only the last. */
export class JournalFile {
  head?: Head;
  /** Of the sound frames. */
  private size = FILE_HEADER_BYTES;
  /** The file may go on past `size`, with a frame that was never acknowledged. */
  private torn = false;
  private fault?: Error;

  constructor(private readonly path: string) {}

  async create(folder: DataFolder, entries: AsyncIterable<Entry> | Entry[]): Promise<void> {
    const pieces = [fileHeader()];
    for await (const entry of entries) pieces.push(...(await encodeFrame(entry, this.path)));
    const scratch = folder.scratchPath();
    try {
      await writeFile(scratch, '');
      await withFile(scratch, (file) => writeAll(file, pieces, 0));
      await folder.commit(scratch, this.path);
    } catch (error) {
      await folder.removeUnused(scratch);
      throw error;
    }
    this.size = lengthOf(pieces);
  }

  /** Finds the head. A fault of the file is kept for whoever uses the journal, so that other datasets still serve. */
  async recover(log: Log): Promise<void> {
    try {
      await this.scan(await this.contents());
    } catch (err) {
      if (!(err instanceof DamagedFileError || err instanceof NewerFormatError)) throw err;
      log.warn({ err }, 'a journal cannot be read');
      this.fault = err;
      return;
    }
    if (this.torn) log.warn({ path: this.path }, 'an unfinished write at the end of a journal is dropped');
    // A killed process may have left a whole frame unsynced, and it is about to be served.
    await syncFile(this.path);
  }

  async *read(after: number, through: number): AsyncGenerator<Entry> {
    if (this.fault) throw this.fault;
    if (after >= through) return;
    const file = await this.contents();
    const pace = new Pace();
    let reached = after;
    for (const frame of framesIn(file, this.path)) {
      if (frame.revision <= after) continue;
      const chunks = frame.previous === reached && (await chunksOf(file, frame, pace));
      if (!chunks) break;
      yield { previous: reached, revision: frame.revision, count: frame.count, chunks };
      reached = frame.revision;
      if (reached === through) return;
    }
    throw new DamagedFileError(this.path, `the changes after revision ${reached} are cut off or fail their checksum`);
  }

  /** Removes what a crash or a failed write left at the end. */
  async mend(): Promise<void> {
    if (this.fault) throw this.fault;
    if (!this.torn) return;
    await withFile(this.path, async (file) => {
      await file.truncate(this.size);
      await file.sync();
    });
    this.torn = false;
  }

  /** Call `mend` first. */
  async append(entry: Entry): Promise<void> {
    const pieces = await encodeFrame(entry, this.path);
    try {
      await withFile(this.path, async (file) => {
        await writeAll(file, pieces, this.size);
        await file.datasync();
      });
    } catch (error) {
      this.torn = true;
      await this.mend().catch(() => undefined);
      throw error;
    }
    this.size += lengthOf(pieces);
    this.head = { revision: entry.revision, count: entry.count };
  }

  private async contents(): Promise<Buffer> {
    const file = await readFile(this.path).catch((error) => {
      throw hasCode(error, 'ENOENT') ? new DamagedFileError(this.path, 'it is missing') : error;
    });
    checkFileHeader(file, this.path);
    return file;
  }

  private async scan(file: Buffer): Promise<void> {
    const pace = new Pace();
    let damaged = false;
    for (const frame of framesIn(file, this.path)) {
      const sound: boolean = !damaged && frame.start === this.size && (await chunksOf(file, frame, pace)) !== undefined;
      damaged ||= !sound && (frame.start > this.size || frame.end < file.length);
      if (sound) this.size = frame.end;
      // The head is followed past damage too, so that the revision of a replacement is still a new one.
      if (sound || damaged) this.head = { revision: frame.revision, count: frame.count };
    }
    if (damaged) throw new DamagedFileError(this.path, `the entry at byte ${this.size} fails its checksum`);
    this.torn = this.size < file.length;
  }
}

async function withFile(path: string, work: (file: FileHandle) => Promise<void>): Promise<void> {
  const file = await open(path, 'r+');
  try {
    await work(file);
  } finally {
    await file.close();
  }
}

/** A disk that fills up cuts a write short, and fails only the next. */
async function writeAll(file: FileHandle, pieces: Buffer[], position: number): Promise<void> {
  let { bytesWritten: skip } = await file.writev(pieces, position);
  let at = position + skip;
  for (const piece of pieces) {
    for (; skip < piece.length; ) {
      const { bytesWritten } = await file.write(piece, skip, piece.length - skip, at);
      skip += bytesWritten;
      at += bytesWritten;
    }
    skip -= piece.length;
  }
}
