import { createWriteStream } from 'node:fs';
import { finished, type Readable, Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { DppError } from '../../errors.js';

const BUFFER_BYTES = 2 ** 20;

/** Copies an upload to a file. A failure leaves `body` open, since its connection must carry the refusal. */
export async function spool(body: Readable, path: string, maxBytes: number, signal?: AbortSignal): Promise<void> {
  let bytes = 0;
  const meter = new Transform({
    transform(chunk: Buffer, _encoding, done): void {
      bytes += chunk.length;
      if (bytes <= maxBytes) done(null, chunk);
      else done(new DppError('too_large', `The upload is larger than the limit of ${maxBytes} bytes.`));
    },
  });
  const unwatch = finished(body, { writable: false }, (error) => {
    if (!error) return;
    const detail = `The upload broke off after ${bytes} bytes. Send it again.`;
    meter.destroy(error instanceof DppError ? error : new DppError('invalid_request', detail));
  });
  const file = createWriteStream(path, { flags: 'wx', highWaterMark: BUFFER_BYTES });
  const closed = new Promise<void>((resolve) => file.once('close', resolve));
  try {
    await pipeline(body.pipe(meter), file, { signal });
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    unwatch();
    body.unpipe(meter);
    // Else the file could be created after the caller has removed it.
    await closed;
  }
}
