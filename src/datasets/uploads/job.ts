import { randomUUID } from 'node:crypto';
import { usesUnitLength } from '../../dpp/options.js';
import { DppError } from '../../errors.js';
import type { Log } from '../../store/log.js';
import {
  type FailedUpload,
  hasItemsFile,
  itemsBlob,
  pendingUpload,
  requestOf,
  type Upload,
} from '../../store/records.js';
import type { Job, Progress, Store } from '../../store/store.js';
import { explainFullDisk } from '../../store/system-errors.js';
import type { Compactor } from '../changes/compactor.js';
import { unreadable } from '../problems.js';
import type { Library } from '../serving/library.js';
import type { LoadedDataset } from '../serving/loaded.js';
import type { Loader } from '../serving/loader.js';
import { WorkerLost } from '../workers/pool.js';
import { commitBlob, withScratch } from './commit-blob.js';
import type { Outcomes } from './outcomes.js';
import type { Preparer } from './preparer.js';
import { saveState } from './save-state.js';
import { withAttempts, withFailure, withFolded, withReady } from './transitions.js';

/** Crashes, of a worker or of the whole process, after which an upload is taken to be their cause. */
const MOST_CRASHES = 5;

export interface JobContext {
  store: Store;
  loader: Loader;
  preparer: Preparer;
  library: Library;
  outcomes: Outcomes;
  compactor: Compactor;
  log: Log;
}

/** Takes a pending upload to ready or failed. Rejects, to be run again, when the fault is not the upload's. */
export async function runJob(
  context: JobContext,
  { name, uploadId }: Job,
  signal: AbortSignal,
  report: (progress: Progress) => void,
): Promise<void> {
  const { store, log } = context;
  const fail = async (error: FailedUpload['error']): Promise<void> => {
    await store.catalogue.update(name, withFailure(uploadId, error));
    log.warn({ dataset: name, error }, 'preparation failed');
  };
  let counted = false;
  const queued = pendingUpload(store.catalogue.get(name), uploadId);
  try {
    // Counted beforehand, since a process that is killed for its memory cannot do it afterwards.
    const upload = pendingUpload(await store.catalogue.update(name, withAttempts(uploadId, 1)), uploadId);
    counted = true;
    if (!upload) return;
    if (upload.attempts > MOST_CRASHES) {
      const detail = `Preparation crashed ${MOST_CRASHES} times. See the server's log, and whether it has enough memory.`;
      return await fail({ code: 'internal_error', detail });
    }
    await (hasItemsFile(upload) ? prepare : fold)(context, name, upload, signal, report).catch((error) => {
      const problem = signal.aborted ? undefined : faultOfUpload(error);
      if (!problem) throw error;
      return fail(problem);
    });
  } catch (err) {
    if (!signal.aborted) log.error({ err, dataset: name }, 'preparation will be tried again');
    const cause = explainFullDisk(err);
    const outside = cause instanceof DppError ? !(cause instanceof WorkerLost) : isSystemError(cause);
    if (counted && (signal.aborted || outside)) {
      await store.catalogue.update(name, withAttempts(uploadId, -1)).catch(() => undefined);
    }
    if (outside && !signal.aborted) context.outcomes.delayed(queued ? requestOf(queued) : uploadId, cause);
    throw err;
  }
}

/** The first step of a derived upload: writes the items that serve, changes included, to a file of its own. */
function fold(
  { store, preparer, library }: JobContext,
  name: string,
  upload: Upload,
  signal: AbortSignal,
  report: (progress: Progress) => void,
): Promise<void> {
  report({ phase: 'copying', progress: 0 });
  const write = async (dataset: LoadedDataset, path: string): Promise<void> => {
    await library.catchUp(dataset);
    const folded = dataset.applied;
    const count = await preparer.fold(dataset.now().ref, path, usesUnitLength(upload.options), signal);
    const id = randomUUID();
    await commitBlob(store, { key: itemsBlob(id), path }, name, withFolded(upload.id, { id, count, folded }), signal);
  };
  return withScratch(store.blobs, (path) => library.use(name, (dataset) => write(dataset, path), true));
}

async function prepare(
  { store, loader, preparer, library, compactor, log }: JobContext,
  name: string,
  upload: Upload,
  signal: AbortSignal,
  report: (progress: Progress) => void,
): Promise<void> {
  report({ phase: 'loading', progress: 0 });
  const compaction = upload.derived?.compaction;
  // The settled bandwidth keeps the law the same.
  const settled = compaction || upload.vacant ? store.catalogue.get(name)?.ready?.state.kernel.bandwidth : undefined;
  const options = { ...upload.options, bandwidth: upload.options.bandwidth ?? settled };
  const held = await loader.items(upload, 0, (path, { resident }) => preparer.load(path, resident, signal));
  try {
    const prepared = await preparer.run(held.ref, options, signal, {
      report,
      offer: (pass) => store.shards?.offer(name, upload, pass),
      spillFor: (bytes) => loader.spillFor(held, bytes),
    });
    report({ phase: 'saving', progress: 0 });
    const dataset = await loader.assemble(name, upload, held, prepared);
    await library
      .offer(dataset, () => saveState(store, name, prepared, (state) => withReady(upload.id, state), signal))
      .finally(() => dataset.held.release());
    if (compaction) compactor.finished++;
    const fields = { dataset: name, version: upload.version, method: prepared.method };
    log.info(fields, compaction ? 'dataset compacted' : 'dataset prepared');
  } finally {
    held.release();
  }
  // The changes that came meanwhile may call for another.
  if (upload.derived) await library.use(name, (dataset) => compactor.review(dataset), true).catch(() => undefined);
}

function faultOfUpload(error: unknown): FailedUpload['error'] | undefined {
  if (!(error instanceof DppError)) return unreadable(error);
  if (error.code === 'overloaded' || error.code === 'storage_full') return undefined;
  return { code: error.code, detail: error.message, largestK: error.extras.largestK };
}

function isSystemError(error: unknown): boolean {
  return error instanceof Error && 'syscall' in error;
}
