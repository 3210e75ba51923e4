import { DppError, ERROR_STATUS, type ErrorCode } from '../../errors.js';
import { type DatasetRecord, requestOf, type Upload } from '../../store/records.js';
import type { Catalogue } from '../../store/store.js';
import { shuttingDown } from '../problems.js';

interface Waiter {
  name: string;
  upload: Pick<Upload, 'id' | 'version'>;
  resolve(record: DatasetRecord): void;
  reject(error: unknown): void;
}

/** Tells those who wait for an upload what became of it. */
export class Outcomes {
  private readonly waiters = new Map<string, Waiter>();

  constructor(private readonly catalogue: Catalogue) {
    catalogue.watch((name, record) => {
      for (const waiter of this.waiters.values()) if (waiter.name === name) this.check(waiter, record);
    });
  }

  /** Resolves when the upload serves, or a later one does in its place. Nobody need await it. */
  of(name: string, upload: Waiter['upload']): Promise<DatasetRecord> {
    const outcome = new Promise<DatasetRecord>((resolve, reject) => {
      const waiter = { name, upload, resolve, reject };
      this.waiters.set(upload.id, waiter);
      this.check(waiter, this.catalogue.get(name));
    });
    outcome.catch(() => undefined);
    return outcome;
  }

  /** The storage is in trouble, which may last longer than a client should be kept waiting. */
  delayed(uploadId: string, cause: unknown): void {
    const kept = 'The upload is stored, and its preparation will be tried again.';
    const error =
      cause instanceof DppError
        ? new DppError(cause.code, `${cause.message} ${kept}`, cause.extras)
        : new DppError('internal_error', `The storage failed. ${kept}`);
    this.waiters.get(uploadId)?.reject(error);
    this.waiters.delete(uploadId);
  }

  close(): void {
    for (const id of this.waiters.keys()) this.delayed(id, shuttingDown());
  }

  private check({ name, upload, resolve, reject }: Waiter, record: DatasetRecord | undefined): void {
    if (record?.pending.some((each) => requestOf(each) === upload.id)) return;
    this.waiters.delete(upload.id);
    const what = `Version ${upload.version} of dataset ${JSON.stringify(name)}`;
    if (record?.failed?.id === upload.id) {
      const { code, detail, largestK } = record.failed.error;
      const known = code in ERROR_STATUS ? (code as ErrorCode) : 'internal_error';
      reject(new DppError(known, detail, largestK === undefined ? {} : { largestK }));
    } else if (record?.ready && record.ready.version >= upload.version) resolve(record);
    else if (record && record.lastVersion > upload.version) {
      reject(new DppError('dataset_not_ready', `${what} failed, and so did a later upload.`));
    } else reject(new DppError('dataset_not_found', `${what} was deleted before it was ready.`));
  }
}
