import type { KernelOptions } from '../dpp/options.js';
import type { Limits } from '../limits.js';
import type { Id, SampleRequest, SampleResponse } from '../request/types.js';

export type Vector = readonly number[] | Float32Array | Float64Array;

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

/** The fields of `POST /sample` that do not say which items there are. */
export type DrawRequest = Omit<SampleRequest, 'dataset' | 'items' | keyof KernelOptions>;

/** A `POST /sample` with inline items. */
export interface InlineRequest extends Omit<SampleRequest, 'dataset' | 'items'> {
  items: readonly ((Item & { score?: number }) | Vector)[];
}

export type Samples = Omit<SampleResponse, 'dataset' | 'version'>;
