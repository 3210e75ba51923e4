import { sample } from '../api/calls.js';
import type { SampleRequest } from '../api/types.js';
import type { Entry } from './catalogue.js';
import type { Closest } from './spread.js';

export const POLICIES = ['top', 'mmr', 'random', 'dpp'] as const;
export type Policy = (typeof POLICIES)[number];

export const REACH_DRAWS = 100;

export interface Slate {
  entries: Entry[];
  /** How it came about. */
  how: string;
  /** How many items it should have had. */
  k: number;
  relevance?: number;
  closest?: Closest;
  /** How many different items the same request shows over many draws. Nothing if the server refuses so many. */
  reach: Promise<number | undefined>;
}

export async function reachOf(request: SampleRequest, signal: AbortSignal): Promise<number | undefined> {
  const answer = await sample({ ...request, count: REACH_DRAWS, withMetadata: undefined }, signal).catch(() => {});
  return answer ? new Set(answer.samples.flatMap(({ items }) => items.map(({ id }) => id))).size : undefined;
}
