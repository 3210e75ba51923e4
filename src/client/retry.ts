import { DppError } from '../errors.js';

/** A longer wait than this is left to the caller. */
const LONGEST_WAIT_SECONDS = 60;

/** Calls again after a 429 or 503, which change nothing, once the wait that the server asked for is over. */
export async function withRetries<T>(call: () => Promise<T>, retries: number, signal?: AbortSignal): Promise<T> {
  for (let left = retries; ; left--) {
    try {
      return await call();
    } catch (error) {
      const busy = error instanceof DppError && (error.code === 'rate_limited' || error.code === 'overloaded');
      const seconds = busy ? (error.extras.retryAfter ?? 1) : Infinity;
      if (left <= 0 || seconds > LONGEST_WAIT_SECONDS) throw error;
      // Spread out, so that clients that were refused together do not come back together.
      await pause(seconds * (1000 + 250 * Math.random()), signal);
    }
  }
}

function pause(ms: number, signal?: AbortSignal): Promise<void> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener('abort', abort);
      resolve();
    }, ms);
    signal?.addEventListener('abort', abort, { once: true });
  });
}
