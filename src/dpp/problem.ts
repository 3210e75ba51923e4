import type { KernelShape, KernelSpec } from './kernel/kernel.js';
import type { Restriction } from './kernel/restriction.js';
import type { Similarity } from './kernel/similarity.js';
import type { Method } from './options.js';
import type { State } from './state/build.js';
import type { Budget } from './work/budget.js';

/** The items that may be drawn, with their weights. */
export interface GroundSet {
  /** What an offer predicts its costs from. */
  shape: KernelShape;
  /** Its items' weights are not all 1. */
  weighted: boolean;
  /** The first read may list every item, so it belongs in an offer's `build`. */
  readonly spec: KernelSpec;
  has(row: number): boolean;
  /** Names the ground set in the cache; null if it serves one request only. */
  key: string | null;
  /** The state that registration prepared, if these are exactly the items that it was prepared for. */
  state?: State;
  /**
   * Where this is a dataset's items, perhaps changed (`similarity.items.changes`) or filtered since it was prepared.
   * A strategy that proposes from this state and tests its proposals with `has` need never read `spec`.
   */
  base?: { state: State; key: string; filtered: boolean; testSeconds: number };
  /** How many slates a state that is built for it can expect to serve. */
  draws: number;
}

/** Of a slate, not counting its included items: exactly k, a mean size, or that of DPP(αL). */
export type Size = { k: number } | { expectedSize: number } | { logAlpha: number };

/** What to draw: a request with its ids looked up and its defaults filled in. */
export interface Problem {
  similarity: Similarity;
  ground: GroundSet;
  /** Dataset rows that every slate begins with. They need not be in the ground set. */
  include: number[];
  /** What included and excluded items do to the ground set; null if there are none. */
  restriction: Restriction | null;
  size: Size;
  /** `top-k` stands for a diversity of 0. */
  method: Method | 'top-k';
  count: number;
  /** Settle for fewer items when `size` is impossible. */
  truncate: boolean;
  needsProbabilities: boolean;
  /** A row's relevance, where the request gives scores. */
  scoreOf?: (row: number) => number;
  window?: number;
  steps?: number;

  budget: Budget;
  /** Predicted seconds to write one item into the answer. */
  itemSeconds: number;
  /** The most items that the answer may hold, in all its slates. */
  mostWritten: number;
  /** The largest slate that may be drawn. */
  mostItems: number;
  /** The slate size that the dataset was registered for. Inline items have none. */
  maxK?: number;
  /** The Nyström size, where the user fixed it. */
  landmarks?: number;
}

/** Stands in for the size of DPP(αL)'s slates, which is unknown until there is a state. */
const TYPICAL_SIZE = 16;

/** The rank that a size needs: a mean size can only be below the rank. */
export function typicalSize(size: Size): number {
  if ('k' in size) return size.k;
  return 'expectedSize' in size ? Math.floor(size.expectedSize) + 1 : TYPICAL_SIZE;
}

/** How many items of the ground set are neither included nor excluded. */
export function availableItems({ ground, restriction }: Problem): number {
  return ground.shape.size - (restriction?.rows.size ?? 0);
}
