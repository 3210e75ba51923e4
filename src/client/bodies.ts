import type { Upload } from './types.js';

/** JSON, with typed arrays written as lists. */
export function toJson(body: unknown): string {
  return JSON.stringify(body, (_key, value) => (ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value));
}

/** What `fetch` needs to send items, or a file as it is. */
export function fileBody<Metadata>(content: Upload<Metadata>, bytes: number | undefined) {
  const body = Array.isArray(content) ? toJson(content) : content;
  return {
    headers: { 'content-type': 'application/octet-stream', 'content-length': bytes },
    body,
    bodySerializer: () => body,
    // Without these three, `fetch` refuses a stream, or keeps a copy of all of it in case of a redirect.
    duplex: 'half',
    redirect: 'error',
    window: null,
  } as const;
}
