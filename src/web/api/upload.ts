import { datasetPath, watchDataset } from './calls.js';
import { keyHeaders } from './key.js';
import { Refusal, UNREACHABLE } from './problem.js';
import type { Dataset } from './types.js';

interface Upload {
  name: string;
  file: Blob;
  options: URLSearchParams;
}

/** Without a `fraction`, how far the phase has come is unknown. */
export type Report = (phase: string, fraction?: number) => void;

/** Waits until the latest upload serves, and fails if it does. */
export async function untilPrepared(name: string, report: Report, signal: AbortSignal): Promise<void> {
  const { error } = await watchDataset(name, signal, (dataset) => reportPending(dataset, report));
  if (error) throw new Error(error.detail);
}

/** Tells whether a version is being prepared, and reports how far it has come. */
export function reportPending({ pending }: Dataset, report: Report): boolean {
  if (pending) report(`Preparing: ${pending.phase}`, pending.progress);
  return pending !== undefined;
}

/** Resolves once the server has the file. It avoids `fetch`, which does not tell how much of a body has left. */
export function send({ name, file, options }: Upload, report: Report, signal: AbortSignal): Promise<Dataset> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('PUT', `${datasetPath(name)}?${options}`);
    for (const [header, value] of Object.entries(keyHeaders())) request.setRequestHeader(header, value);
    request.upload.onprogress = ({ loaded, total }) => report('Uploading', loaded / (total || 1));
    request.upload.onload = () => report('Reading the file');
    request.onerror = () => reject(new Error(UNREACHABLE));
    request.onabort = () => reject(signal.reason);
    request.onload = () => {
      const { status, responseText } = request;
      if (status < 300) resolve(JSON.parse(responseText));
      else reject(new Refusal(status, responseText));
    };
    signal.addEventListener('abort', () => request.abort());
    report('Uploading', 0);
    request.send(file);
  });
}
