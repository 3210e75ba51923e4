import { dirname } from 'node:path';
import { DppError } from '../errors.js';

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && codes.includes((error as NodeJS.ErrnoException).code ?? '');
}

/** Turns a lack of space into `storage_full`, and leaves any other error as it is. */
export function explainFullDisk(error: unknown): unknown {
  // libuv has no name for EDQUOT on Node 20, and reports its number.
  if (!hasCode(error, 'ENOSPC', 'EFBIG', 'EDQUOT', 'Unknown system error -122')) return error;
  return new DppError('storage_full', 'The data folder has no room left. Delete a dataset or give it more space.');
}

/** Names the folder and the cause when a write is forbidden, and leaves any other error as it is. */
export function explainReadOnly(error: unknown, folder?: string): unknown {
  if (!hasCode(error, 'EROFS', 'EACCES', 'EPERM')) return error;
  const { code, path } = error as NodeJS.ErrnoException;
  const place = folder ?? (path && dirname(path));
  const user = process.getuid ? `user ${process.getuid()}` : 'user';
  const cause =
    code === 'EROFS'
      ? 'its file system is read-only. Mount it for writing'
      : `the server's ${user} has no permission. Give that user write access to it and all that it holds`;
  const message = `Cannot write to the data folder${place ? ` ${place}` : ''}: ${cause}, or set DPP_DATA_DIR to another.`;
  return new DppError('storage_full', message);
}
