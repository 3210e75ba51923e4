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
