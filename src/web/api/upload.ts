import { datasetPath, watchDataset } from './calls.js';
import { keyHeaders } from './key.js';
import { Refusal, UNREACHABLE } from './problem.js';
import type { Dataset } from './types.js';

export interface Upload {
  name: string;
  file: Blob;
  options: URLSearchParams;
}

/** Without a `fraction`, how far the phase has come is unknown. */
export type Report = (phase: string, fraction?: number) => void;

/** Sends the file and waits until that version of the dataset serves. */
export async function register(upload: Upload, report: Report, signal: AbortSignal): Promise<void> {
  const sent = await send(upload, report, signal);
  const { error } = await watchDataset(sent.name, signal, ({ pending }) => {
    if (pending) report(`Preparing: ${pending.phase}`, pending.progress);
    return pending !== undefined;
  });
  if (error) throw new Error(error.detail);
}

/** `fetch` does not tell how much of a body has left. */
function send({ name, file, options }: Upload, report: Report, signal: AbortSignal): Promise<Dataset> {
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
