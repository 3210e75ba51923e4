import { randomUUID } from 'node:crypto';
import { type Prepared, STATE_VERSION } from '../../dpp/prepare.js';
import type { StateSummary } from '../../store/records.js';
import { writeState } from '../../store/state/file.js';
import type { Change, Store } from '../../store/store.js';
import { commitBlob, withScratch } from './commit-blob.js';

export function saveState(
  store: Store,
  name: string,
  prepared: Prepared,
  change: (state: StateSummary) => Change,
  signal?: AbortSignal,
): Promise<void> {
  const { kernel, method, landmarks, warnings } = prepared;
  const key = `${randomUUID()}.state`;
  return withScratch(store.blobs, async (path) => {
    await writeState(path, prepared, STATE_VERSION);
    const summary = { blob: key, kernel, method, landmarks, warnings, version: STATE_VERSION };
    await commitBlob(store, { key, path }, name, change(summary), signal);
  });
}
