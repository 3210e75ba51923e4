import type { KernelOptions } from '../dpp/options.js';
import type { DppError } from '../errors.js';
import type { Limits } from '../limits.js';
import type { Candidate, EvaluateResponse, Id, SampleRequest, SampleResponse, Unlike } from '../request/types.js';

export type Vector = readonly number[] | Float32Array | Float64Array;

/** A `Matrix` of ml-matrix, or a view of one, with a row for each item. */
export interface VectorRows {
  to2DArray(): number[][];
}

/** What a change did. `updated` counts replaced and patched items, and `missing` the ids to remove that no item had. */
export type Written = Record<'revision' | 'added' | 'updated' | 'removed' | 'missing', number>;

export interface Item {
  /** Give every item one, or none: they are then numbered from 0. */
  id?: Id;
  vector: Vector;
  quality?: number;
  metadata?: Record<string, unknown>;
}

export interface LimitOptions {
  /** In place of the server's defaults. */
  limits?: Partial<Omit<Limits, 'uploadBytes' | 'sampleBodyBytes'>>;
}

export interface SamplerOptions extends KernelOptions, LimitOptions {
  /** The bound on what is kept between draws, such as the plan for each k. 256 by default. */
  cacheMb?: number;
}

/** An item as a `Sampler` holds it. Giving it to another gives the same item. */
export interface StoredItem extends Item {
  id: string;
  vector: Float32Array;
}

export interface ItemPatch {
  id: Id;
  quality?: number;
  /** Merged into the item's (RFC 7396): a member that is null is removed, and null itself removes them all. */
  metadata?: Record<string, unknown> | null;
}

type WithVector<T> = Omit<T, 'vector'> & { vector?: Vector };

/** Those of `POST /sample`, where any vector may be a typed array. */
interface Fields extends Omit<SampleRequest, 'dataset' | 'items' | 'query' | 'candidates' | 'unlike'> {
  query?: Vector;
  candidates?: (Id | WithVector<Candidate>)[];
  unlike?: (Id | WithVector<Unlike>)[];
}

/** The fields of `POST /sample` that do not say which items there are. */
export type DrawRequest = Omit<Fields, keyof KernelOptions>;

/** The fields of `POST /evaluate` that do not say which items there are. */
export interface EvaluationRequest extends DrawRequest {
  slates: Id[][];
}

/** A `POST /sample` with inline items. */
export interface InlineRequest extends Fields {
  items: readonly ((Item & { score?: number }) | Vector)[] | VectorRows;
}

export type Samples = Omit<SampleResponse, 'dataset' | 'version'>;
export type Evaluation = Omit<EvaluateResponse, 'dataset' | 'version'>;

/** For each request of a batch: what `sample` would return, or the error that it would throw. */
export type BatchResult = Samples | DppError;
