import type { IncomingHttpHeaders } from 'node:http';
import { PassThrough, type Readable } from 'node:stream';
import { Busboy } from '@fastify/busboy';
import { DppError } from '../errors.js';

export function isForm(headers: IncomingHttpHeaders): boolean {
  return /^multipart\/form-data\s*;.*boundary=/i.test(headers['content-type'] ?? '');
}

/** The one file of a multipart form. It ends only once the whole form has proved sound, so no part of one is stored. */
export function formFile(body: Readable, headers: IncomingHttpHeaders): Readable {
  const file = new PassThrough();
  // A fault may come before anything reads. A later reader still gets it.
  file.on('error', () => {});
  const refuse = (detail: string): void => void file.destroy(new DppError('invalid_request', detail));
  const malformed = (): void => refuse('The multipart form is cut off or malformed. Send it again.');
  let found = false;

  try {
    const form = Busboy({
      headers: { 'content-type': headers['content-type'] ?? '' },
      isPartAFile: (name, _type, fileName) => fileName !== undefined || name === 'file',
      limits: { files: 1, fieldSize: 0 },
    });
    form.on('file', (_name, part) => {
      found = true;
      part.on('error', malformed).pipe(file, { end: false });
    });
    form.on('filesLimit', () => refuse('The form holds more than one file. Send one.'));
    form.on('field', (name) =>
      refuse(
        `The form has the field ${JSON.stringify(name?.slice(0, 80))}. It takes only a file; options go in the query.`,
      ),
    );
    form.on('error', malformed);
    form.on('finish', () => (found ? file.end() : refuse('The form holds no file.')));
    body.on('error', (error) => file.destroy(error)).pipe(form);
  } catch {
    malformed();
  }
  return file;
}
