import { DEFAULT_MAX_K } from '../dpp/options.js';
import { type DatasetRecord, pendingVersions, revisionOf, type Upload } from '../store/records.js';
import type { Store } from '../store/store.js';
import type { Failure } from './problems.js';
import type { DatasetDescription } from './service.js';
import { droppedWarning } from './uploads/options.js';

/** `damage` is why the ready version cannot be read, if it cannot. */
export function describeRecord(record: DatasetRecord, { jobs, journals }: Store, damage?: Failure): DatasetDescription {
  const { name, ready, failed } = record;
  const pending = pendingVersions(record).at(-1);
  const head = journals.head(ready);
  const shown = (ready ?? pending ?? failed) as Upload;
  const { kernel: type = 'rbf', bandwidth, normalize = false, ridge = 0, maxK = DEFAULT_MAX_K } = shown.options;
  const { dropped } = pending ?? shown;
  const waiting = pending ? 'preparing' : 'failed';
  const description: DatasetDescription = {
    name,
    status: ready && !damage ? 'ready' : waiting,
    version: shown.version,
    revision: revisionOf(ready, head),
    items: head?.count ?? shown.count,
    dimensions: shown.dimensions,
    kernel: ready?.state.kernel ?? { type, ...(bandwidth !== undefined && { bandwidth }), normalize, ridge },
    maxK,
    ...(ready && { method: ready.state.method, landmarks: ready.state.landmarks }),
    source: shown.source,
    warnings: [...shown.warnings, ...(dropped ? [droppedWarning(dropped)] : []), ...(ready?.state.warnings ?? [])],
  };
  if (pending) {
    const progress = jobs.progress({ name, uploadId: pending.id }) ?? { phase: 'queued', progress: 0 };
    description.pending = { version: pending.version, ...progress };
  }
  if (record.pending.some((upload) => upload.derived?.compaction)) description.compacting = true;
  const error = damage ?? (failed?.version === record.lastVersion ? failed.error : undefined);
  if (error) description.error = { code: error.code, detail: error.detail };
  return description;
}
