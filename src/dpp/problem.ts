import type { Seen } from './kernel/context.js';
import type { KernelShape, KernelSpec } from './kernel/kernel.js';
import type { Restriction } from './kernel/restriction.js';
import type { Similarity } from './kernel/similarity.js';
import { range } from './numbers/arrays.js';
import type { Method } from './options.js';
import type { State } from './state/build.js';
import type { Budget } from './work/budget.js';

/** The items that may be drawn, with their weights. */
export interface GroundSet {
  /** What an offer predicts its costs from. Under a broad filter its size is an estimate. */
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
  base?: {
    state: State;
    key: string;
    filtered: boolean;
    testSeconds: number;
    /** The filter alone: its key is the same at every revision, and a removed row may pass. */
    filter?: {
      key: string;
      passes(row: number): boolean;
      /** Later requests are likely to have the same filter. */
      recurs: boolean;
    };
  };
  /** How many slates a state that is built for it can expect to serve. */
  draws: number;
}

/** Of a slate, not counting its included items: exactly k, a mean size, or that of DPP(αL). */
export type Size = { k: number } | { expectedSize: number } | { logAlpha: number };

/** The items that share one value of a field that has a `maxPer`. */
export interface Group {
  /** Small, and different for each group of a request. */
  index: number;
  most: number;
  /** As an error names it. */
  rule: string;
}

/** What every slate must obey, its pinned items counted. */
export interface Rules {
  /** There is a `maxPer`. */
  capped: boolean;
  groupsOf(row: number): Group[];
  atLeast: { count: number; rule: string }[];
  /** Bit j is set if the row passes the filter of `atLeast[j]`. */
  maskOf(row: number): number;
  /** Names the `atLeast` filters in the cache. */
  key: string;
  /** Predicted seconds for the first `maskOf` of a row. */
  readSeconds: number;
  /** 1 if there is no such rule. */
  maxSimilarity: number;
}

/** What to draw: a request with its ids looked up and its defaults filled in. */
export interface Problem {
  /** The DPP's. The strengths of `unlike` are part of it. */
  similarity: Similarity;
  ground: GroundSet;
  /** Rows that the DPP is conditioned on: `pinned`, then enough of `unlike` to span it. Not all are in the ground set. */
  include: number[];
  /** What included, seen and excluded items do to the ground set; null if there are none. */
  restriction: Restriction | null;
  size: Size;
  /** `top-k` stands for a diversity of 0. */
  method: Method | 'top-k';
  count: number;
  /** Settle for fewer items when `size` is impossible. */
  truncate: boolean;
  /** Make up the rest of such a slate from the best items. */
  fill: boolean;
  /** Settle for a method that is not exact when the exact draw is out of reach. */
  fallback: boolean;
  needsProbabilities: boolean;
  /** A row's relevance, where the request gives scores. */
  scoreOf?: (row: number) => number;
  window?: number;
  steps?: number;
  /** Set where the request asks for `sequential`. */
  repulsion?: number;

  // A strategy for the DPP needs none of these four: the fields above, and the planner, see to them.
  /** Rows that every slate begins with. */
  pinned: number[];
  /** Rows that repel without being in the slate, oldest first. */
  unlike: Seen[];
  rules: Rules | null;
  /** The dataset's own, which says how alike two items are. */
  plainSimilarity: Similarity;

  budget: Budget;
  /** Predicted seconds to write one item into the answer. */
  itemSeconds: number;
  /** The most items that the answer may hold, in all its slates. */
  mostWritten: number;
  /** The largest slate that a DPP of random size may have. */
  mostItems: number;
  /** The slate size that the dataset was registered for. Inline items have none. */
  maxK?: number;
  /** How many items a query kept, where it left some out. */
  pool?: number;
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

/** The row at each position. It reads the ground set's `spec`. */
export function rowsIn({ spec, shape }: GroundSet): Int32Array {
  return spec.rows ?? range(0, shape.size);
}

/** How many items of the ground set are neither included nor excluded. */
export function availableItems({ ground, restriction }: Problem): number {
  return ground.shape.size - (restriction?.rows.size ?? 0);
}
