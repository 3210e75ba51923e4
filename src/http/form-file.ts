import type { IncomingHttpHeaders } from 'node:http';
import { PassThrough, type Readable } from 'node:stream';
import { Busboy } from '@fastify/busboy';
import { DppError } from '../errors.js';
import { pairTrailer } from '../ingest/containers/pair.js';

const LABEL_FIELDS = /^(ids?|meta(data)?|labels?)$/i;
const LABEL_FILES = /(^|[^a-z])(ids?|meta(data)?|labels?)([^a-z]|$)/i;

export function isForm(headers: IncomingHttpHeaders): boolean {
  return /^multipart\/form-data\s*;.*boundary=/i.test(headers['content-type'] ?? '');
}

/**
 * The file of a multipart form, or its two files joined as `ingestFile` takes them. It ends only once the whole form has
 * proved sound, so no part of one is stored.
 */
export function formFile(body: Readable, headers: IncomingHttpHeaders): Readable {
  const file = new PassThrough();
  // A fault may come before anything reads. A later reader still gets it.
  file.on('error', () => {});
  const refuse = (detail: string): void => void file.destroy(new DppError('invalid_request', detail));
  const malformed = (): void => refuse('The multipart form is cut off or malformed. Send it again.');
  const parts: { bytes: number; likeLabels: number }[] = [];
  // A part may begin before the one ahead of it has been passed on.
  let passed = Promise.resolve();

  try {
    const form = Busboy({
      headers: { 'content-type': headers['content-type'] ?? '' },
      isPartAFile: (name, _type, fileName) =>
        fileName !== undefined || name === 'file' || LABEL_FIELDS.test(name ?? ''),
      limits: { files: 2, fieldSize: 0 },
    });
    form.on('file', (name, stream, fileName) => {
      const part = {
        bytes: 0,
        likeLabels: 2 * Number(LABEL_FIELDS.test(name)) + Number(LABEL_FILES.test(fileName ?? '')),
      };
      parts.push(part);
      stream.on('error', malformed);
      const pass = (done: () => void): void => {
        stream.on('end', done).pipe(file, { end: false });
        stream.on('data', (chunk: Buffer) => {
          part.bytes += chunk.length;
        });
      };
      passed = passed.then(() => new Promise(pass));
    });
    form.on('filesLimit', () =>
      refuse('The form holds more than two files. Send the vectors, and at most one file of ids and metadata.'),
    );
    form.on('field', (name) =>
      refuse(
        `The form has the field ${JSON.stringify(name?.slice(0, 80))}. It takes only files; options go in the query.`,
      ),
    );
    form.on('error', malformed);
    form.on('finish', async () => {
      await passed;
      const [first, second] = parts;
      if (!first) refuse('The form holds no file.');
      // A browser sends an empty part for a file input that was left blank.
      else file.end(second?.bytes ? pairTrailer(first.bytes, first.likeLabels > second.likeLabels) : undefined);
    });
    body.on('error', (error) => file.destroy(error)).pipe(form);
  } catch {
    malformed();
  }
  return file;
}
