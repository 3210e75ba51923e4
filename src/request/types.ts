import type { KernelOptions, Method } from '../dpp/options.js';
import type { ScoreMetric } from '../dpp/scan/best.js';

/** A request may give an integer for its decimal string. */
export type Id = string | number;

export interface Candidate {
  id: Id;
  score?: number;
  quality?: number;
  /** Used only if no item has this id. */
  vector?: number[];
  metadata?: Record<string, unknown>;
}

/** Has either an id or a vector. */
export interface Unlike {
  id?: Id;
  vector?: number[];
  strength?: number;
}

export interface RequestRules {
  maxPer?: Record<string, number>;
  atLeast?: { filter: Record<string, unknown>; count: number }[];
  maxSimilarity?: number;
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
  query?: number[];
  like?: Id[];
  metric?: ScoreMetric;
  pool?: number;
  minScore?: number;
  scoreScale?: number;
  unknown?: 'error' | 'skip';
  unlike?: (Id | Unlike)[];
  rules?: RequestRules;
  order?: 'score' | 'random' | 'spread';
  diversity?: number;
  exclude?: Id[];
  include?: Id[];
  filter?: Record<string, unknown>;
  shortfall?: 'error' | 'truncate' | 'fill';
  fallback?: boolean;
  repulsion?: number;
  window?: number;
  steps?: number;
  withMetadata?: boolean;
  withScores?: boolean;
  withProbabilities?: boolean;
  explain?: boolean;
}

export interface SlateItem {
  id: string;
  score?: number;
  metadata?: Record<string, unknown>;
  inclusionProbability?: number;
  stepProbability?: number;
  /** Its place in the order of choice, from 0, where `order` has replaced that. */
  step?: number;
}

export interface Slate {
  items: SlateItem[];
  trials?: number;
  filled?: number;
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
  /** The most items that any slate was filled with. */
  filled?: number;
  skipped?: string[];
  warnings?: string[];
  plan?: Explanation;
  samples: Slate[];
}

export interface EvaluateRequest extends SampleRequest {
  slates: Id[][];
}

export interface EvaluatedSlate {
  items: Omit<SlateItem, 'step'>[];
  /** Null for a slate that the request never gives. */
  logProbability?: number | null;
  /** Null for a slate of fewer than two items. */
  minDistance: number | null;
  meanDistance: number | null;
}

export interface EvaluateResponse
  extends Pick<SampleResponse, 'dataset' | 'version' | 'revision' | 'alpha' | 'truncated' | 'skipped' | 'warnings'> {
  method?: SampleResponse['method'];
  slates: EvaluatedSlate[];
}
