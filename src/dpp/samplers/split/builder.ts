// The steps that add coordinates to a dataset's Nyström state.
import type { Kernel, KernelShape } from '../../kernel/kernel.js';
import { largest } from '../../numbers/arrays.js';
import { logElementaries } from '../../numbers/elementary.js';
import { PLANNING_STREAM, seededRandom } from '../../numbers/random.js';
import { alphaForSize, resolvedSize } from '../../numbers/spectrum.js';
import { fitDirections } from '../../state/coordinates/directions.js';
import { diagonalOf } from '../../state/coordinates/moments.js';
import {
  type Coordinates,
  type ProjectedShard,
  type ProjectionPass,
  projectionPass,
  sumOfMoments,
} from '../../state/coordinates/pass.js';
import { bytesOfShards } from '../../state/coordinates/shard.js';
import { poolsOf } from '../../state/nystrom/pools.js';
import { type NystromState, ridgeMetric, scoresOf } from '../../state/nystrom/state.js';
import type { Budget } from '../../work/budget.js';
import { designOf, meanResidualItems } from './design.js';
import { directCost } from './rival.js';
import { chooseLandmarks, type Demand, priceOf } from './sizing.js';

/** Below this k the direct sampler's samples are hardly larger than the slate, so there is little to gain. */
const LEAST_K = 16;
/** No larger slate is affordable, so a larger maxK is prepared for as this one is. */
const MOST_K = 300;
const LEVELS = [128, 256, 512, 1024, 2048];
/** The direct sampler is dearer than this by any measure, so its pilot trials are spared. */
const SLOW_SECONDS = 0.05;

export interface CoordinateOptions {
  maxK: number;
  draws: number;
  mostBytes: number;
  /** Where the user fixed their number. */
  landmarks?: number;
}

/** The pass that stores coordinates, or null if they would not pay. */
export function beginCoordinates(
  kernel: Kernel,
  state: NystromState,
  { maxK, draws, mostBytes, landmarks: fixed }: CoordinateOptions,
  budget: Budget,
): ProjectionPass | null {
  const k = resolvedSize(state.spectrum, Math.min(maxK, MOST_K, kernel.size), kernel.similarity.margin);
  const levels = levelsFor(kernel, mostBytes, fixed);
  if (k < LEAST_K || levels.length === 0) return null;
  return passFor(
    kernel,
    state,
    { k, draws, levels, direct: directCost(kernel, state, k, SLOW_SECONDS, budget) },
    budget,
  );
}

/** Chooses landmarks by the scores of a Nyström state, and fits directions to them. It charges for the pass too. */
export function passFor(kernel: Kernel, state: NystromState, demand: Demand, budget: Budget): ProjectionPass | null {
  const tick = (): void => budget.host.beforeWork(0);
  const importance = scoresOf(state, ridgeMetric(state, alphaForSize(state.spectrum, 2 * demand.k)));
  // No slate has an item this light, and scaling it to a unit landmark could overflow.
  const least = 1e-20 * largest(importance);
  for (let i = 0; i < importance.length; i++) if (importance[i] < least) importance[i] = 0;

  const random = seededRandom(kernel.size + 1, PLANNING_STREAM);
  const landmarks = chooseLandmarks(kernel, state, importance, demand, random, budget);
  if (!landmarks) return null;
  budget.spend(priceOf(kernel, landmarks.length), `Projecting ${kernel.size} items`);
  const pool = poolsOf(kernel, importance, random)(landmarks.length).kernel;
  return projectionPass(kernel.size, fitDirections(kernel, landmarks, pool, tick), state.unit);
}

/** The numbers of landmarks whose coordinates would fit. */
export function levelsFor({ size }: KernelShape, mostBytes: number, fixed?: number): number[] {
  return (fixed ? [fixed] : LEVELS).filter((m) => m <= size && bytesOfShards(size, m) <= mostBytes);
}

export function finishCoordinates({ basis, unit }: ProjectionPass, parts: ProjectedShard[]): Coordinates {
  const moments = sumOfMoments(parts);
  const masses = diagonalOf(moments, basis.directions + 1);
  const logHeads = logElementaries(masses.subarray(0, basis.directions), MOST_K);
  const residualItems = logHeads.map((_, k) => meanResidualItems(designOf(k, masses[basis.directions]), logHeads));
  return { basis, unit, shards: parts.map(({ shard }) => shard), moments, residualItems };
}
