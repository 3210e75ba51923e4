/** Why an attempt at a request stopped before its answer. */
export interface Setback {
  /** The keys that were being built, outermost first. The last is the one to get; with none, only drawing is left. */
  path: string[];
  /** The predicted cost as far as it is known. */
  seconds: number;
  /** Building the last key threw an error that the request got over, as when a refusal tries out its advice. */
  failed?: true;
}

/** An answer from a worker is `Encoded`, and comes with the keys of the memos that it used. */
export type Attempt = { answer: object; used?: string[] } | { built: unknown } | Setback;

/** Thrown by a host to leave `perform`. Made once, since capturing a stack costs more than a cheap draw. */
export const LEAVE = new Error('The attempt goes on elsewhere.');
