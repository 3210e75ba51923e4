import { DppError } from '../../errors.js';
import type { Log } from '../../store/log.js';
import { type FailedUpload, pendingUpload, type Upload } from '../../store/records.js';
import type { Job, Progress, Store } from '../../store/store.js';
import { explainFullDisk } from '../../store/system-errors.js';
import { unreadable } from '../problems.js';
import type { Library } from '../serving/library.js';
import type { Loader } from '../serving/loader.js';
import { WorkerLost } from '../workers/pool.js';
import type { Outcomes } from './outcomes.js';
import type { Preparer } from './preparer.js';
import { saveState } from './save-state.js';
import { withAttempts, withFailure, withReady } from './transitions.js';

/** Crashes, of a worker or of the whole process, after which an upload is taken to be their cause. */
const MOST_CRASHES = 5;

export interface JobContext {
  store: Store;
  loader: Loader;
  preparer: Preparer;
  library: Library;
  outcomes: Outcomes;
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
  try {
    // Counted beforehand, since a process that is killed for its memory cannot do it afterwards.
    const upload = pendingUpload(await store.catalogue.update(name, withAttempts(uploadId, 1)), uploadId);
    counted = true;
    if (!upload) return;
    if (upload.attempts > MOST_CRASHES) {
      const detail = `Preparation crashed ${MOST_CRASHES} times. See the server's log, and whether it has enough memory.`;
      return await fail({ code: 'internal_error', detail });
    }
    await prepare(context, name, upload, signal, report).catch((error) => {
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
    if (outside && !signal.aborted) context.outcomes.delayed(uploadId, cause);
    throw err;
  }
}

async function prepare(
  { store, loader, preparer, library, log }: JobContext,
  name: string,
  upload: Upload,
  signal: AbortSignal,
  report: (progress: Progress) => void,
): Promise<void> {
  report({ phase: 'loading', progress: 0 });
  const held = await loader.items(upload, 0, (path, { resident }) => preparer.load(path, resident, signal));
  try {
    const prepared = await preparer.run(held.ref, upload.options, signal, report, (pass) =>
      store.shards?.offer(name, upload, pass),
    );
    report({ phase: 'saving', progress: 0 });
    const dataset = await loader.assemble(name, upload, held, prepared);
    await library
      .offer(dataset, () => saveState(store, name, prepared, (state) => withReady(upload.id, state)))
      .finally(() => dataset.held.release());
    log.info({ dataset: name, version: upload.version, method: prepared.method }, 'dataset prepared');
  } finally {
    held.release();
  }
}

function faultOfUpload(error: unknown): FailedUpload['error'] | undefined {
  if (!(error instanceof DppError)) return unreadable(error);
  if (error.code === 'overloaded' || error.code === 'storage_full') return undefined;
  return { code: error.code, detail: error.message, largestK: error.extras.largestK };
}

function isSystemError(error: unknown): boolean {
  return error instanceof Error && 'syscall' in error;
}
