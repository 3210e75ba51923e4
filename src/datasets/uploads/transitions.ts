// Every change to a record. Each names its upload by id, so a job that is late or runs twice changes nothing.

import {
  type DatasetRecord,
  type FailedUpload,
  pendingUpload,
  type StateSummary,
  type Upload,
} from '../../store/records.js';
import type { Change } from '../../store/store.js';

export function withUpload(name: string, upload: Omit<Upload, 'version'>): Change {
  return (record = { name, lastVersion: 0, pending: [] }) => {
    const version = record.lastVersion + 1;
    return { ...record, lastVersion: version, pending: [...record.pending, { ...upload, version, attempts: 0 }] };
  };
}

export function withAttempts(id: string, step: number): Change {
  return ifPending(id, (record) => ({
    ...record,
    pending: record.pending.map((each) => (each.id === id ? { ...each, attempts: each.attempts + step } : each)),
  }));
}

/** Earlier uploads that are still pending are dropped, as they would be replaced at once. */
export function withReady(id: string, state: StateSummary): Change {
  return ifPending(id, ({ failed, ...record }, upload) => ({
    ...record,
    ready: { ...upload, state },
    pending: record.pending.filter((each) => each.version > upload.version),
    ...(failed && failed.version > upload.version && { failed }),
  }));
}

export function withFailure(id: string, error: FailedUpload['error']): Change {
  return ifPending(id, (record, upload) => ({
    ...record,
    pending: record.pending.filter((each) => each.id !== id),
    failed: { ...upload, error },
  }));
}

export function withState(id: string, state: StateSummary): Change {
  return (record) => (record?.ready?.id === id ? { ...record, ready: { ...record.ready, state } } : record);
}

function ifPending(id: string, change: (record: DatasetRecord, upload: Upload) => DatasetRecord): Change {
  return (record) => {
    const pending = pendingUpload(record, id);
    if (!record || !pending) return record;
    const { attempts: _, ...upload } = pending;
    return change(record, upload);
  };
}
