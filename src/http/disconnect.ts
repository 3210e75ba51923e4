import type { ServerResponse } from 'node:http';
import { DppError } from '../errors.js';

export function clientGone(): DppError {
  return new DppError('invalid_request', 'The client closed the connection before it was answered.');
}

/** Aborts when the connection closes before the response is sent. */
export function disconnectSignal(response: ServerResponse): AbortSignal {
  if (response.destroyed) return AbortSignal.abort(clientGone());
  const controller = new AbortController();
  response.once('close', () => {
    if (!response.writableEnded) controller.abort(clientGone());
  });
  return controller.signal;
}

/** Whether a `close` event is sure to come. A response pipelined behind another has no socket, and may never get one. */
export function willClose(response: ServerResponse): boolean {
  return response.socket !== null && !response.destroyed;
}
