// A DPP of random size that resembles the k-DPP. It guides choices and forecasts, and the law never depends on it.
import { dot, scaleEntries } from '../../../linalg/products.js';
import { floats, scratch } from '../../../linalg/workspace.js';
import type { CoordinateReader } from '../../state/coordinates/reader.js';

/** The directions' masses D, and the α at which the DPP's mean size is k. */
export interface Tilt {
  masses: Float64Array;
  alpha: number;
}

const BLOCK = 32;

/** An item's coordinates times these have a squared length of about its inclusion probability. */
export function damping({ masses, alpha }: Tilt): Float64Array {
  const factors = floats(masses.length);
  for (let j = 0; j < masses.length; j++) factors[j] = Math.sqrt(alpha / (1 + alpha * masses[j]));
  return factors;
}

/** About how many of these items a slate holds. */
export function expectedHits(reader: CoordinateReader, items: Int32Array, tilt: Tilt): number {
  const factors = floats(reader.columns).fill(Math.sqrt(tilt.alpha));
  factors.set(damping(tilt));
  let hits = 0;
  for (let start = 0; start < items.length; start += BLOCK) {
    hits += scratch(() => {
      const block = reader.load(items.subarray(start, start + BLOCK));
      scaleEntries(block, null, factors);
      return dot(block.data, block.data);
    });
  }
  return hits;
}
