import type { Similarity } from '../kernel/similarity.js';
import type { Random } from '../numbers/random.js';
import type { Spectrum } from '../numbers/spectrum.js';
import type { Method } from '../options.js';
import type { Budget } from '../work/budget.js';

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

export interface Probabilities {
  /** Of each row, in the order given. */
  inclusion: number[];
  logProbability: number;
}

export interface ExactSampler extends Sampler {
  /** Only a spectral sampler knows them. */
  probabilities?: { cost: number; of(rows: number[]): Probabilities };
}

/** A state as one request sees it, with the items that it includes and excludes taken into account. */
export interface View {
  spectrum: Spectrum;
  sampler(size: Size): ExactSampler & {
    alpha?: number /** About how many items the excluded ones take from a slate's mean size. */;
    lost?: number;
  };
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
