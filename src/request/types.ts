import type { KernelOptions, Method } from '../dpp/options.js';

/** A request may give an integer for its decimal string. */
export type Id = string | number;

export interface Candidate {
  id: Id;
  score?: number;
  quality?: number;
}

export interface InlineItem {
  id?: Id;
  vector: number[];
  quality?: number;
  score?: number;
  metadata?: Record<string, unknown>;
}

/** Each field has its type and range; whether they make sense together is checked when answering. */
export interface SampleRequest extends KernelOptions {
  dataset?: string;
  items?: (InlineItem | number[])[];
  k?: number;
  expectedSize?: number;
  alpha?: number;
  count?: number;
  seed?: number;
  minRevision?: number;
  method?: Method;
  candidates?: (Id | Candidate)[];
  diversity?: number;
  exclude?: Id[];
  include?: Id[];
  filter?: Record<string, unknown>;
  shortfall?: 'error' | 'truncate';
  window?: number;
  steps?: number;
  withMetadata?: boolean;
  withProbabilities?: boolean;
  explain?: boolean;
}

export interface SlateItem {
  id: string;
  metadata?: Record<string, unknown>;
  inclusionProbability?: number;
}

export interface Slate {
  items: SlateItem[];
  trials?: number;
  logProbability?: number;
}

/** The strategy that ran, and what each other one said. Seconds are predicted, for the whole request. */
export interface Explanation {
  strategy: string;
  seconds: number;
  considered: { strategy: string; seconds?: number; reason?: string }[];
}

export interface SampleResponse {
  dataset?: string;
  version?: number;
  revision?: number;
  /** The one that ran. `top-k` is what `diversity` 0 asks for. */
  method: Exclude<Method, 'auto'> | 'top-k';
  exact: boolean;
  seed: number;
  alpha?: number;
  truncated?: boolean;
  plan?: Explanation;
  samples: Slate[];
}
