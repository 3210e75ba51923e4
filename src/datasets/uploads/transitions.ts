// Every change to a record. Each names its upload by id, so a job that is late or runs twice changes nothing.

import { DppError } from '../../errors.js';
import {
  type DatasetRecord,
  type FailedUpload,
  type Head,
  type PendingUpload,
  pendingUpload,
  pendingVersions,
  type ReadyUpload,
  requestOf,
  revisionOf,
  type StateSummary,
  type Upload,
} from '../../store/records.js';
import type { Change } from '../../store/store.js';
import { cannotServe, notFound } from '../problems.js';
import type { OptionChanges } from '../service.js';
import { droppedOptions, mergeOptions } from './options.js';

export function withUpload(name: string, upload: Omit<Upload, 'version'>): Change {
  return (record = { name, lastVersion: 0, pending: [] }) => {
    const version = record.lastVersion + 1;
    const dropped = droppedOptions((pendingVersions(record).at(-1) ?? record.ready)?.options ?? {}, upload.options);
    const added = { ...upload, ...(dropped && { dropped }), version, attempts: 0 };
    return { ...record, lastVersion: version, pending: [...record.pending, added] };
  };
}

/** A new version of the items that serve. It takes the place of a compaction, whose work it includes. */
export function withOptions(name: string, id: string, changes: OptionChanges): Change {
  return (record, head) => {
    if (!record) throw notFound(name);
    if (!record.ready) throw cannotServe(record);
    if (pendingVersions(record).length > 0) {
      const detail = `Version ${record.lastVersion} of ${JSON.stringify(name)} is being prepared. Try again after that.`;
      throw new DppError('dataset_not_ready', detail, { retryAfter: 1 });
    }
    const { dropped: _, ...upload } = derive(record.ready, head, id, false);
    const options = mergeOptions(upload.options, changes);
    if (upload.count === 0 && (options.kernel ?? 'rbf') === 'rbf' && options.bandwidth === undefined) {
      const detail = 'There are no items to choose a bandwidth from. Add some first, or give `bandwidth`.';
      throw new DppError('not_enough_items', detail);
    }
    const version = record.lastVersion + 1;
    return { ...record, lastVersion: version, pending: [{ ...upload, options, version }] };
  };
}

export function withCompaction(id: string, from: string): Change {
  return (record, head) => {
    if (record?.ready?.id !== from || record.pending.some((upload) => upload.derived)) return record;
    return { ...record, pending: [derive(record.ready, head, id, true), ...record.pending] };
  };
}

/** The derived upload `id` has its items file now, and goes on as an ordinary one under that file's id. */
export function withFolded(id: string, file: { id: string; count: number; folded: number }): Change {
  return ifPending(id, (record, upload) => {
    const folded: PendingUpload = { ...upload, ...file, ...(file.count === 0 && { vacant: true }), attempts: 0 };
    return { ...record, pending: record.pending.map((each) => (each.id === id ? folded : each)) };
  });
}

export function withAttempts(id: string, step: number): Change {
  return ifPending(id, (record) => ({
    ...record,
    pending: record.pending.map((each) => (each.id === id ? { ...each, attempts: each.attempts + step } : each)),
  }));
}

/** Earlier uploads that are still pending are dropped, as they would be replaced at once. */
export function withReady(id: string, state: StateSummary): Change {
  return ifPending(id, ({ failed, ...record }, upload, head) => ({
    ...record,
    ready: {
      ...upload,
      state,
      revision: revisionOf(record.ready, head) + 1,
      ...(upload.derived && head && { journal: head }),
    },
    pending: record.pending.filter((each) => each.version > upload.version),
    ...(failed && failed.version > upload.version && { failed }),
  }));
}

/** Only the latest version's failure is kept. A compaction that fails leaves no trace, since nobody asked for it. */
export function withFailure(id: string, error: FailedUpload['error']): Change {
  return ifPending(id, (record, upload) => {
    const pending = record.pending.filter((each) => each.id !== id);
    if (upload.derived?.compaction || upload.version < (record.failed?.version ?? 0)) return { ...record, pending };
    return { ...record, pending, failed: { ...upload, id: requestOf(upload), error } };
  });
}

/** A state of other mathematics may give a seed other slates, so it is a revision. */
export function withState(id: string, state: StateSummary): Change {
  return (record, head) => {
    if (record?.ready?.id !== id) return record;
    const { ready } = record;
    if ((ready.state.version ?? 1) === state.version) return { ...record, ready: { ...ready, state } };
    const revision = revisionOf(ready, head) + 1;
    return { ...record, ready: { ...ready, state, revision, ...(head && { journal: head }) } };
  };
}

export function withJournal(id: string): Change {
  return (record) => {
    if (record?.ready?.id !== id || record.ready.journal) return record;
    return { ...record, ready: { ...record.ready, journal: { revision: 0, count: record.ready.count } } };
  };
}

function derive(ready: ReadyUpload, head: Head | undefined, id: string, compaction: boolean): PendingUpload {
  const { version, options, dimensions, source, warnings, dropped } = ready;
  const count = head?.count ?? ready.count;
  const derived = { compaction, from: ready.id, request: id };
  return {
    id,
    version,
    options,
    count,
    dimensions,
    source,
    warnings,
    ...(dropped && { dropped }),
    derived,
    attempts: 0,
  };
}

function ifPending(id: string, change: (record: DatasetRecord, upload: Upload, head?: Head) => DatasetRecord): Change {
  return (record, head) => {
    const pending = pendingUpload(record, id);
    if (!record || !pending) return record;
    const { attempts: _, ...upload } = pending;
    return change(record, upload, head);
  };
}
