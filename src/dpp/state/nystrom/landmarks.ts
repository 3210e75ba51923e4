// BLESS (Rudi, Calandriello, Carratino and Rosasco 2018): each level scores a small random pool against its landmarks,
// and draws twice as many for the next level by ridge leverage at a lower ridge. Pilot trials say when to stop.

import { scratch } from '../../../linalg/workspace.js';
import { type Kernel, type KernelShape, positionOf } from '../../kernel/kernel.js';
import { largest } from '../../numbers/arrays.js';
import { drawDistinct, PLANNING_STREAM, seededRandom } from '../../numbers/random.js';
import { alphaForSize } from '../../numbers/spectrum.js';
import type { Budget } from '../../work/budget.js';
import { eigenCost, productCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { type Basis, fitBasis, passCost } from './basis.js';
import { fitHeaviest } from './heaviest.js';
import { poolSize, poolsOf } from './pools.js';
import { assembleNystrom, EnergyWriter, type NystromState, ridgeMetric, scoresOf } from './state.js';

/** The slates that a state is built for. */
export interface Workload {
  k: number;
  /** How many there will be. More of them pay for more landmarks. */
  draws: number;
  /** A fixed number of landmarks. */
  landmarks?: number;
  /** They are one request's k-DPP, so the state may leave light items out: scores that are too high cost only trials. */
  rough?: boolean;
}

export interface Rating {
  /** Predicted seconds for a slate. */
  cost: number;
  /** Acceptance as a share of what ideal landmarks would give. */
  efficiency: number;
  /** What the sampler tuned for the workload's k, which it can use again. */
  tuning?: unknown;
}

/** Runs pilot trials on a state. `poolDraws` is given where the kernel is a sample that stands for a larger one. */
export type Rate = (
  kernel: Kernel,
  state: NystromState,
  workload: Workload,
  budget: Budget,
  poolDraws?: number,
) => Rating | Decline;

interface Choice {
  basis: Basis;
  efficiency: number;
  /** The finished state, if the last pool was the whole kernel. */
  state?: NystromState;
}

const MOST_CHOSEN = 2048;
/** From this efficiency on, no number of landmarks could make a slate twice as fast. */
const GOOD_ENOUGH = 0.5;
/** Pilot trials for larger slates would take longer than the rest of the preparation. */
export const MOST_PILOTED = 64;

function directionsFor(k: number, landmarks: number): number {
  return Math.min(landmarks, Math.max(2 * k + 8, Math.ceil((k * k) / 8)));
}

function levelCost(kernel: KernelShape, m: number, k: number): number {
  const items = poolSize(kernel, m);
  const directions = directionsFor(k, m);
  return passCost(kernel, items + m, m, directions) + productCost(items, m, m) + eigenCost(m, directions);
}

/** Predicted seconds for the smallest state that could serve this workload. */
export function leastNystromCost(kernel: KernelShape, { k, landmarks }: Workload): number {
  const m = Math.min(kernel.size, landmarks ?? firstLevel(k));
  const pass = kernel.size > poolSize(kernel, m) ? passCost(kernel, kernel.size, m, directionsFor(k, m)) : 0;
  return levelCost(kernel, m, k) + pass;
}

function firstLevel(k: number): number {
  return Math.max(16, 4 * Math.ceil(Math.min(k, MOST_PILOTED) / 2));
}

/** `importance` says where to look first, and is changed. For a rough workload it must be the kernel's diagonal. */
export function chooseBasis(
  kernel: Kernel,
  importance: Float64Array,
  unit: number,
  workload: Workload,
  rate: Rate,
  budget: Budget,
): Choice | Decline {
  const random = seededRandom(kernel.size, PLANNING_STREAM);
  const k = Math.min(workload.k, MOST_PILOTED);
  const most = Math.min(kernel.size, workload.landmarks ?? MOST_CHOSEN);
  const diagonal = workload.rough ? importance.slice() : null;
  // No slate has an item this light, and scaling it to a unit landmark could overflow.
  const least = 1e-20 * largest(importance);
  for (let i = 0; i < importance.length; i++) if (importance[i] < least) importance[i] = 0;
  const drawPool = poolsOf(kernel, importance, random);

  // A heavy direction that was left in the residuals would swamp them.
  const heavy = Array.from(kernel.spec.pivots?.rows ?? [], (row) => positionOf(kernel.spec, row)).filter(
    (at) => importance[at] > 0,
  );

  let m = Math.min(most, firstLevel(k));
  let landmarks = drawDistinct(importance, m, random);
  const withHeavy = (): Int32Array => Int32Array.from(new Set([...heavy, ...landmarks]));
  if (diagonal && workload.landmarks === undefined) {
    const state = fitHeaviest(kernel, diagonal, withHeavy(), directionsFor(k, m) + heavy.length, unit, budget);
    const rating = state && rate(kernel, state, workload, budget);
    if (rating && isDecline(rating)) return rating;
    if (rating?.tuning && state && workload.draws * rating.cost < 2 * levelCost(kernel, m, k)) {
      return { basis: state.basis, efficiency: 1, state: { ...state, tuning: rating.tuning } };
    }
  }
  for (let previousCost = Infinity; ; ) {
    budget.spend(levelCost(kernel, m, k), 'Choosing landmarks');
    const pool = drawPool(m);
    const state = fitPool(kernel, withHeavy(), pool.kernel, directionsFor(k, m) + heavy.length, unit);
    const doubled = Math.min(most, 2 * m);
    const choice: Choice = { basis: state.basis, efficiency: 1, state: pool.kernel === kernel ? state : undefined };

    if (workload.landmarks === undefined) {
      const rating = rate(pool.kernel, state, workload, budget, pool.draws);
      if (isDecline(rating)) return rating;
      const { cost, efficiency } = rating;
      choice.efficiency = efficiency;
      const pass = choice.state ? 0 : passCost(kernel, kernel.size, m, state.basis.directions);
      const price = levelCost(kernel, doubled, k) + pass;
      // Doubling the landmarks closes about half of the gap in log-acceptance.
      const saving = workload.draws * cost * (1 - Math.sqrt(efficiency));
      const stalled = efficiency > 0.01 && cost > 0.9 * previousCost;
      if (efficiency >= GOOD_ENOUGH || !(saving > price) || stalled || !budget.affords(2 * (price + pass)))
        return choice;
      previousCost = cost;
    }
    if (m === most) return choice;

    const alpha = alphaForSize(state.spectrum, doubled / 4);
    const before = landmarks.length;
    const scores = scoresOf(state, ridgeMetric(state, alpha)).map((score, i) => importance[pool.positions[i]] && score);
    landmarks = drawDistinct(scores, doubled, random).map((i) => pool.positions[i]);
    if (landmarks.length <= before) return choice;
    m = doubled;
  }
}

function fitPool(kernel: Kernel, landmarks: Int32Array, pool: Kernel, directions: number, unit: number): NystromState {
  return scratch(() => {
    const { basis, coordinates, diagonal } = fitBasis(kernel, landmarks, pool, directions);
    const writer = new EnergyWriter(pool.size, basis.bandEnds, unit, kernel.similarity.margin);
    writer.add(coordinates, diagonal);
    return assembleNystrom(pool.spec, basis, unit, [writer.energies]);
  });
}
