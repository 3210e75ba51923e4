import type { Readable } from 'node:stream';
import { errorCodes, type FastifyRequest } from 'fastify';
import type { Claim } from './guards/large-bodies.js';

type Done = (error: Error | null, bytes: Buffer) => void;

/** Copies each chunk into place as it arrives. Fastify's own reader joins them at the end, in one long pause. */
export function readWholeBody(
  { headers, routeOptions }: FastifyRequest,
  payload: Readable,
  claim: Claim | undefined,
  done: Done,
): void {
  const limit = routeOptions.bodyLimit;
  const declared = Number(headers['content-length'] ?? Number.NaN);
  if (declared > limit) {
    done(new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE(), Buffer.alloc(0));
    return;
  }
  let bytes = Buffer.allocUnsafe(declared || 0);
  let length = 0;

  function onData(chunk: Buffer): void {
    const needed = length + chunk.length;
    const refusal = needed > limit ? new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE() : claim?.(needed);
    if (refusal) {
      finish(refusal);
      return;
    }
    if (needed > bytes.length) {
      const larger = Buffer.allocUnsafe(Math.min(limit, 2 * needed));
      bytes.copy(larger, 0, 0, length);
      bytes = larger;
    }
    length += chunk.copy(bytes, length);
  }

  function onEnd(): void {
    finish(Number.isNaN(declared) || length === declared ? null : new errorCodes.FST_ERR_CTP_INVALID_CONTENT_LENGTH());
  }

  /** The client broke off. */
  function onError(error: Error): void {
    finish(Object.assign(error, { statusCode: 400 }));
  }

  function finish(error: Error | null): void {
    payload.off('data', onData).off('end', onEnd).off('error', onError);
    done(error, bytes.subarray(0, length));
  }

  payload.on('data', onData).on('end', onEnd).on('error', onError).resume();
}
