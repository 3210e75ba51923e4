import type { SampleRequest, SampleResponse } from '../../request/types.js';

export type SeededRequest = SampleRequest & { seed: number };

/** Why an attempt at a request stopped before its answer. */
export interface Setback {
  /** The keys that were being built, outermost first. The last is the one to get; with none, only drawing is left. */
  path: string[];
  /** The predicted cost as far as it is known. */
  seconds: number;
  /** Building the last key threw an error that the request got over, as when a refusal tries out its advice. */
  failed?: true;
}

export type Attempt = { response: SampleResponse } | { built: unknown } | Setback;

/** Thrown by a host to leave `answer`. Made once, since capturing a stack costs more than a cheap draw. */
export const LEAVE = new Error('The attempt goes on elsewhere.');
