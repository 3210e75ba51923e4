import { basename } from 'node:path';
import { DppError } from '../errors.js';
import { DamagedFileError, NewerFormatError } from '../store/items/errors.js';
import { type DatasetRecord, pendingVersions } from '../store/records.js';
import { hasCode } from '../store/system-errors.js';

export interface Failure {
  code: string;
  detail: string;
}

export function notFound(name: string): DppError {
  return new DppError('dataset_not_found', `There is no dataset ${JSON.stringify(name)}.`);
}

export function itemNotFound(name: string, id: string): DppError {
  return new DppError('item_not_found', `Dataset ${JSON.stringify(name)} has no item ${JSON.stringify(id)}.`);
}

export function overloaded(cause: string, seconds = 1): DppError {
  return new DppError('overloaded', `${cause} Try again.`, { retryAfter: Math.ceil(seconds) });
}

export function shuttingDown(): DppError {
  return overloaded('The server is shutting down.');
}

export function cannotServe(record: DatasetRecord, damage?: Failure): DppError {
  const name = JSON.stringify(record.name);
  if (pendingVersions(record).length > 0) {
    const detail = `Dataset ${name} is being prepared. Try again, or upload with wait=true.`;
    return new DppError('dataset_not_ready', detail, { retryAfter: 1 });
  }
  return new DppError('dataset_not_ready', `Dataset ${name} has failed. ${(damage ?? record.failed?.error)?.detail}`);
}

/** What to tell users of a stored file that trying again will not make readable; undefined for any other error. */
export function unreadable(error: unknown): Failure | undefined {
  const { message, path } = error as NodeJS.ErrnoException;
  // Where the data folder lies is not the client's business.
  const reason = path ? message.replace(path, basename(path)) : message;
  if (error instanceof NewerFormatError) return { code: 'newer_format', detail: reason };
  const advice = 'Restore it from a backup and restart, or upload the dataset again.';
  if (error instanceof DamagedFileError) return { code: 'damaged', detail: `${reason}. ${advice}` };
  if (hasCode(error, 'ENOENT')) return { code: 'damaged', detail: `The stored items file is missing. ${advice}` };
  return undefined;
}
