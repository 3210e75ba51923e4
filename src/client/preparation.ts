import { DppError, type ErrorCode } from '../errors.js';
import type { Dataset, UploadOptions } from './types.js';

const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 250;

/**
 * Follows an accepted upload until it serves, or a later one does in its place. It polls, since one request with
 * `wait=true` shows no progress and can outlast the timeout of `fetch` or of a proxy.
 */
export async function untilReady(
  accepted: Dataset,
  describe: () => Promise<Dataset>,
  onProgress: UploadOptions['onProgress'],
): Promise<Dataset> {
  if (!accepted.pending && accepted.error) throw failureOf(accepted);
  const { version } = accepted.pending ?? accepted;
  let dataset = accepted;
  let pause = FIRST_PAUSE_MS;
  // While a replacement is prepared, and after it fails, the status is that of the old version.
  while (dataset.status !== 'ready' || dataset.version < version) {
    if (!dataset.pending) throw failureOf(dataset);
    onProgress?.({ phase: dataset.pending.phase, progress: dataset.pending.progress });
    await new Promise((resolve) => setTimeout(resolve, pause));
    pause = Math.min(2 * pause, LONGEST_PAUSE_MS);
    dataset = await describe();
  }
  return dataset;
}

function failureOf({ name, error }: Dataset): DppError {
  if (error) return new DppError(error.code as ErrorCode, error.detail);
  return new DppError('dataset_not_found', `The upload to "${name}" was deleted before it was ready.`);
}
