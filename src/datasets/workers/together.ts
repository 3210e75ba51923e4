import { setMaxListeners } from 'node:events';

/**
 * Runs `work` for each index below `count`, `width` at a time, and gives the results in order.
 * The first failure stops the rest, and is thrown only when none is running any more.
 */
export async function together<T>(
  count: number,
  width: number,
  signal: AbortSignal | undefined,
  work: (index: number, signal: AbortSignal) => Promise<T>,
): Promise<T[]> {
  signal?.throwIfAborted();
  const stopper = new AbortController();
  setMaxListeners(0, stopper.signal);
  const forward = (): void => stopper.abort(signal?.reason);
  signal?.addEventListener('abort', forward);
  const results = new Array<T>(count);
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < count && !stopper.signal.aborted) {
      const index = next++;
      results[index] = await work(index, stopper.signal);
    }
  };
  await Promise.all(
    Array.from({ length: Math.min(width, count) }, () => lane().catch((error) => stopper.abort(error))),
  );
  signal?.removeEventListener('abort', forward);
  stopper.signal.throwIfAborted();
  return results;
}
