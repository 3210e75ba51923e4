import type { IncomingMessage } from 'node:http';
import { finished, Readable } from 'node:stream';
import { clientGone } from './disconnect.js';
import { onStall } from './guards/stalls.js';

/** The request's body as a stream that its reader may destroy, while the connection stays open for the answer. */
export function uploadStream(request: IncomingMessage): Readable {
  const forward = (chunk: Buffer): void => {
    if (!body.push(chunk)) request.pause();
  };
  const body = new Readable({
    read(): void {
      request.resume();
    },
    destroy(error, done): void {
      request.off('data', forward);
      done(error);
    },
  });
  // The client may leave before anything reads. A later reader still gets the error.
  body.on('error', () => {});
  request.pause().on('data', forward);
  finished(request, (error) => (error ? body.destroy(clientGone()) : body.push(null)));
  onStall(request, (error) => body.destroy(error));
  return body;
}
