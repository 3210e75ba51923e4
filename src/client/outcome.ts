import { DppError, type ErrorCode } from '../errors.js';
import type { Problem } from './types.js';

/** No answer came from a dpp-server: it is away, or something else answered in its place. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';
}

export interface Reply<Data> {
  data?: Data;
  error?: unknown;
  response: Response;
}

/** The data of a successful call. An abort rejects with the signal's reason, as `fetch` does. */
export async function outcome<Data>(call: Promise<Reply<Data>>, url: string, signal?: AbortSignal): Promise<Data> {
  const { data, error, response } = await call.catch((cause: Error) => {
    signal?.throwIfAborted();
    const message =
      cause instanceof SyntaxError
        ? `The answer from ${url} is not JSON. Is that a dpp-server?`
        : `No answer from ${url}: ${reasonOf(cause)}.`;
    throw new ConnectionError(message, { cause });
  });
  if (data !== undefined || response.status === 204) return data as Data;
  if (!isProblem(error)) {
    throw new ConnectionError(`${url} answered with status ${response.status}, and not as a dpp-server does.`);
  }
  const retryAfter = Number(response.headers.get('retry-after')) || undefined;
  throw errorOf(error, retryAfter);
}

export function errorOf({ code, detail, largestK, ids }: Problem, retryAfter?: number): DppError {
  return new DppError(code as ErrorCode, detail, { largestK, ids, retryAfter });
}

export function isProblem(body: unknown): body is Problem {
  const { code, detail } = (body ?? {}) as Partial<Problem>;
  return typeof code === 'string' && typeof detail === 'string';
}

/** Node's `fetch` says only "fetch failed", and keeps the reason in `cause`. */
function reasonOf(error: Error & { code?: string }): string {
  if (error.code === 'ECONNREFUSED') return 'the connection was refused';
  return error.cause instanceof Error ? reasonOf(error.cause) : error.message;
}
