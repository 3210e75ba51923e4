import { rename, rm, writeFile } from 'node:fs/promises';
import { addAbortSignal, type Readable } from 'node:stream';
import { DamagedFileError } from '../../items/errors.js';
import type { Log } from '../../log.js';
import type { Blobs } from '../../store.js';
import { explainFullDisk } from '../../system-errors.js';
import type { Outage } from '../outage.js';
import { checksumOf, matches } from './checksum.js';
import type { Copies, Copy } from './copies.js';
import type { Ledger } from './ledger.js';
import type { LocalFolder } from './local-folder.js';
import type { Remote } from './remote.js';
import { Transfers } from './transfers.js';

/** A download that hangs must end in a 503, since requests wait for it. */
const STALL_MS = 15_000;

export interface BlobParts {
  remote: Remote;
  outage: Outage;
  ledger: Ledger;
  copies: Copies;
  folder: LocalFolder;
  log: Log;
}

/** Blobs in the shared place, read through verified copies on this machine. */
export class ClusterBlobs implements Blobs {
  private readonly lookups = new Map<string, Promise<string>>();
  private readonly transfers: Transfers;

  constructor(private readonly parts: BlobParts) {
    this.transfers = new Transfers(parts.outage);
  }

  scratchPath(): string {
    return this.parts.folder.freshPath();
  }

  async put(key: string, scratchPath: string, signal?: AbortSignal): Promise<void> {
    const { remote, ledger, copies, folder } = this.parts;
    const checksum = await checksumOf(scratchPath, signal);
    await ledger.enter(key, checksum);
    await this.transfers.run((stop) => remote.upload(key, scratchPath, stop), signal);
    const path = folder.freshPath(key);
    await rename(scratchPath, path);
    copies.add(key, { ...checksum, path });
  }

  localPath(key: string): Promise<string> {
    const lookup = this.lookups.get(key) ?? this.find(key).finally(() => this.lookups.delete(key));
    this.lookups.set(key, lookup);
    return lookup;
  }

  hold(key: string): () => void {
    return this.parts.copies.hold(key);
  }

  async discard(key: string): Promise<void> {
    const { ledger, copies } = this.parts;
    // If the database is away, the blob's row runs out by itself.
    for (const unused of await ledger.giveUp(key).catch(() => [])) copies.drop(unused);
  }

  interrupt(): void {
    this.transfers.interrupt();
  }

  private async find(key: string): Promise<string> {
    const { copies, log } = this.parts;
    let copy = copies.get(key);
    if (copy && (await matches(copy.path, copy))) return copy.path;
    if (copy) log.warn({ key }, 'a local copy is damaged, and is fetched again');
    copies.drop(key);
    // Twice, since the damage may have been done on the way.
    copy = (await this.fetch(key)) ?? (await this.fetch(key));
    if (!copy) throw new DamagedFileError(key, 'its checksum does not match');
    copies.add(key, copy);
    return copy.path;
  }

  /** Undefined if what arrived is not what was stored. */
  private async fetch(key: string): Promise<Copy | undefined> {
    const { remote, ledger, folder } = this.parts;
    const checksum = await ledger.checksum(key);
    const path = folder.freshPath(key);
    const download = async (signal: AbortSignal): Promise<boolean> => {
      const source = await remote.read(key, signal);
      if (source) await save(addAbortSignal(signal, source), path);
      return source !== undefined;
    };
    let sound = false;
    try {
      if (!checksum || !(await this.transfers.run(download))) {
        throw Object.assign(new Error(`There is no blob ${key}.`), { code: 'ENOENT' });
      }
      sound = await matches(path, checksum);
      return sound ? { ...checksum, path } : undefined;
    } finally {
      if (!sound) await rm(path, { force: true });
    }
  }
}

async function save(source: Readable, path: string): Promise<void> {
  const stall = setTimeout(() => source.destroy(new Error('The download stalled.')), STALL_MS);
  async function* chunks(): AsyncGenerator<Buffer> {
    for await (const chunk of source) {
      stall.refresh();
      yield chunk;
    }
  }
  try {
    // An error that comes before the first read is thrown by that read.
    source.on('error', () => undefined);
    await writeFile(path, chunks(), { flag: 'wx' });
  } catch (error) {
    throw explainFullDisk(error);
  } finally {
    clearTimeout(stall);
    source.destroy();
  }
}
