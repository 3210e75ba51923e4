// Names for the types that the build generates from the OpenAPI document.
import type { components, operations } from './openapi.js';

export type Dataset = components['schemas']['Dataset'];
export type Item = components['schemas']['Item'];
export type Slate = components['schemas']['Slate'];
export type Samples = components['schemas']['Samples'];
export type Problem = components['schemas']['Problem'];
export type SampleRequest = operations['sample']['requestBody']['content']['application/json'];
export type UploadQuery = NonNullable<operations['putDataset']['parameters']['query']>;
export type PageQuery = NonNullable<operations['listItems']['parameters']['query']>;
export type ItemPage = operations['listItems']['responses'][200]['content']['application/json'];

/** An item to upload, or its bare vector. */
export type NewItem = (Omit<Item, 'id'> & { id?: string | number }) | number[];

/** Items, or the contents of a file in any format that the server reads. */
export type Upload = NewItem[] | string | Uint8Array | Blob | ReadableStream<Uint8Array>;

export interface ClientOptions {
  /** Where the server is, such as `http://localhost:8080`. */
  url: string;
  /** Sent as a bearer token. */
  key?: string;
  /** Used in place of the global `fetch`. */
  fetch?: (request: Request) => Promise<Response>;
}

export interface CallOptions {
  signal?: AbortSignal;
}

export interface UploadOptions extends CallOptions {
  /** The length of a stream, which lets the server refuse one that is too large before reading it. */
  bytes?: number;
  /** Told how far the preparation is. `progress` runs from 0 to 1 within each phase. */
  onProgress?: (state: { phase: string; progress: number }) => void;
}
