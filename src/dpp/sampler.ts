import type { Budget } from './budget.js';
import type { Similarity } from './kernel/similarity.js';
import type { Method } from './options.js';
import type { Random } from './random.js';

/** A k-DPP, or DPP(αL) for the kernel as it is scaled. */
export type Size = { k: number } | { alpha: number };

export interface Draw {
  /** Dataset rows. */
  rows: number[];
  trials?: number;
}

export interface Sampler {
  method: Exclude<Method, 'auto'>;
  /** Predicted seconds for one slate. */
  cost: number;
  /** Call it inside a `scratch`. */
  draw(random: Random): Draw;
}

/** What every step of answering one request works with. */
export interface Context {
  similarity: Similarity;
  budget: Budget;
  /** The largest slate that may be drawn. */
  mostItems: number;
  /** The Nyström size, where the user fixed it. */
  landmarks?: number;
}
