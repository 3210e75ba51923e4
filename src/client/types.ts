// Names for the types that the build generates from the OpenAPI document.
import type { components, operations } from './openapi.js';

type Schemas = components['schemas'];
type Json = Record<string, unknown>;
type Body<Name extends keyof operations> =
  NonNullable<operations[Name]['requestBody']> extends {
    content: { 'application/json': infer Value };
  }
    ? Value
    : never;

/** Gives every `metadata` inside a type the shape that the caller knows it to have. */
type Typed<Value, Metadata> = Value extends (infer Entry)[]
  ? Typed<Entry, Metadata>[]
  : Value extends object
    ? { [Key in keyof Value]: Key extends 'metadata' ? Metadata : Typed<Value[Key], Metadata> }
    : Value;

export type Vector = number[] | Float32Array | Float64Array;

/** Lets every vector inside a type be a typed array too. */
type AnyVectors<Value> = Value extends number[]
  ? Vector
  : Value extends (infer Entry)[]
    ? AnyVectors<Entry>[]
    : Value extends object
      ? { [Key in keyof Value]: AnyVectors<Value[Key]> }
      : Value;

export type Dataset = Schemas['Dataset'];
export type Item<Metadata = Json> = Typed<Schemas['Item'], Metadata>;
export type Slate<Metadata = Json> = Typed<Schemas['Slate'], Metadata>;
export type Samples<Metadata = Json> = Typed<Schemas['Samples'], Metadata>;
export type Evaluation<Metadata = Json> = Typed<
  operations['evaluate']['responses'][200]['content']['application/json'],
  Metadata
>;
export type ItemPage<Metadata = Json> = Typed<
  operations['listItems']['responses'][200]['content']['application/json'],
  Metadata
>;
export type WriteResult = Schemas['WriteResult'];
export type Problem = Schemas['Problem'];

export type SampleRequest = Body<'sample'>;
export type EvaluateRequest = Body<'evaluate'>;
/** The same requests, with typed arrays allowed for their vectors. */
export type SampleInput = AnyVectors<SampleRequest>;
export type EvaluateInput = SampleInput & Pick<EvaluateRequest, 'slates'>;
export type UploadQuery = NonNullable<operations['putDataset']['parameters']['query']>;
export type ReadQuery = NonNullable<operations['upsertItems']['parameters']['query']>;
export type PageQuery = NonNullable<operations['listItems']['parameters']['query']>;
/** Null puts an option back to its default. */
export type KernelChange = Body<'patchDataset'>;

export type Id = string | number;

export interface ItemFields<Metadata = Json> {
  vector: Vector;
  quality?: number;
  metadata?: Metadata;
}

/** An item to upload, or its bare vector. */
export type NewItem<Metadata = Json> = (ItemFields<Metadata> & { id?: Id }) | Vector;

/** `metadata` is merged into the item's, and a null removes a field. */
export interface ItemPatch<Metadata = Json> {
  id: Id;
  quality?: number;
  metadata?: { [Key in keyof Metadata]?: Partial<Metadata[Key]> | Metadata[Key] | null };
}

/** Items, or the contents of a file in any format that the server reads. */
export type Upload<Metadata = Json> = NewItem<Metadata>[] | string | Uint8Array | Blob | ReadableStream<Uint8Array>;

export interface ClientOptions {
  /** Where the server is, such as `http://localhost:8080`. */
  url: string;
  /** Sent as a bearer token. */
  key?: string;
  /** How often to try again after a 429 or 503, waiting as `Retry-After` says. 0 by default. */
  retries?: number;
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
