// BLESS (Rudi, Calandriello, Carratino and Rosasco 2018): each level scores a small random pool against its landmarks,
// and draws twice as many for the next level by ridge leverage at a lower ridge. Pilot trials say when to stop.
import { scratch } from '../../linalg/workspace.js';
import { accumulate, range, sum } from '../arrays.js';
import type { Budget } from '../budget.js';
import { eigenCost, loopCost, productCost } from '../cost.js';
import { Kernel, positionOf } from '../kernel/kernel.js';
import { drawCumulative, drawDistinct, PLANNING_STREAM, type Random, seededRandom } from '../random.js';
import { alphaForSize, resolvedSize } from '../spectrum.js';
import { makePlan } from '../vfx/plan.js';
import { logDistinct } from '../vfx/water-fill.js';
import { type Basis, fitBasis } from './basis.js';
import { assembleNystrom, EnergyWriter, type NystromState, ridgeMetric, scoresOf } from './state.js';

/** What a state is built for. */
export interface Purpose {
  k: number;
  /** The slates that it should pay for itself over. */
  draws: number;
  /** A fixed number of landmarks. */
  landmarks?: number;
}

export interface Rating {
  /** Predicted seconds for a slate. */
  cost: number;
  /** Acceptance as a share of what ideal landmarks would give. */
  efficiency: number;
}

export interface Choice {
  basis: Basis;
  efficiency: number;
  /** The finished state, if the last pool was the whole kernel. */
  state?: NystromState;
}

interface Pool {
  kernel: Kernel;
  positions: Int32Array;
  /** How many draws it was merged from; infinite for the whole kernel. */
  draws: number;
}

const MOST_CHOSEN = 2048;
/** Pilot trials for larger slates would take longer than the rest of the preparation. */
const MOST_PILOTED = 64;

function directionsFor(k: number, landmarks: number): number {
  return Math.min(landmarks, Math.max(2 * k + 8, Math.ceil((k * k) / 8)));
}

function poolSize(landmarks: number): number {
  return Math.min(8192, Math.max(512, 8 * landmarks));
}

/** Predicted seconds to project items on so many landmarks. */
export function passCost(kernel: Kernel, items: number, landmarks: number, directions: number): number {
  return kernel.cost(items, landmarks) + productCost(items, landmarks, directions) + loopCost(items * directions);
}

function levelCost(kernel: Kernel, m: number, k: number): number {
  const items = kernel.size <= 2 * poolSize(m) ? kernel.size : poolSize(m);
  const directions = directionsFor(k, m);
  return passCost(kernel, items + m, m, directions) + productCost(items, m, m) + eigenCost(m, directions);
}

/** Predicted seconds for the smallest state that could serve this purpose. */
export function leastNystromCost(kernel: Kernel, { k, landmarks }: Purpose): number {
  const m = Math.min(kernel.size, landmarks ?? firstLevel(k));
  const pass = kernel.size > 2 * poolSize(m) ? passCost(kernel, kernel.size, m, directionsFor(k, m)) : 0;
  return levelCost(kernel, m, k) + pass;
}

function firstLevel(k: number): number {
  return Math.max(16, 4 * Math.ceil(Math.min(k, MOST_PILOTED) / 2));
}

/** Pools are drawn in proportion to `importance`, and weighted to stand for the whole kernel. */
export function chooseBasis(
  kernel: Kernel,
  importance: Float64Array,
  unit: number,
  purpose: Purpose,
  budget: Budget,
): Choice {
  const random = seededRandom(kernel.size, PLANNING_STREAM);
  const k = Math.min(purpose.k, MOST_PILOTED);
  const most = Math.min(kernel.size, purpose.landmarks ?? MOST_CHOSEN);
  const totals = importance.slice();
  accumulate(totals);

  // A heavy direction that was left in the residuals would swamp them.
  const heavy = Array.from(kernel.spec.pivots?.rows ?? [], (row) => positionOf(kernel.spec, row)).filter(
    (at) => at >= 0,
  );

  let m = Math.min(most, firstLevel(k));
  let landmarks = drawDistinct(importance, m, random);
  for (let previousCost = Infinity; ; ) {
    budget.spend(levelCost(kernel, m, k), 'Choosing landmarks');
    const pool = drawPool(kernel, importance, totals, poolSize(m), random);
    const all = Int32Array.from(new Set([...heavy, ...landmarks]));
    const state = fitPool(kernel, all, pool.kernel, directionsFor(k, m) + heavy.length, unit);
    const doubled = Math.min(most, 2 * m);
    const choice: Choice = { basis: state.basis, efficiency: 1, state: pool.kernel === kernel ? state : undefined };

    if (purpose.landmarks === undefined) {
      const { cost, efficiency } = rate(pool.kernel, state, k, budget, pool.draws);
      choice.efficiency = efficiency;
      const pass = choice.state ? 0 : passCost(kernel, kernel.size, m, state.basis.directions);
      const price = levelCost(kernel, doubled, k) + pass;
      // Doubling the landmarks closes about half of the gap in log-acceptance.
      const saving = purpose.draws * cost * (1 - Math.sqrt(efficiency));
      const stalled = efficiency > 0.01 && cost > 0.9 * previousCost;
      if (!(saving > price) || stalled || !budget.affords(2 * (price + pass))) return choice;
      previousCost = cost;
    }
    if (m === most) return choice;

    const alpha = alphaForSize(state.spectrum, doubled / 4);
    const before = landmarks.length;
    landmarks = drawDistinct(scoresOf(state, ridgeMetric(state, alpha)), doubled, random).map((i) => pool.positions[i]);
    if (landmarks.length <= before) return choice;
    m = doubled;
  }
}

/** Tries a state out at k, or at the largest size below it that the kernel has the rank for. */
export function rate(kernel: Kernel, state: NystromState, k: number, budget: Budget, poolDraws = Infinity): Rating {
  const size = resolvedSize(state.spectrum, Math.min(k, kernel.size, MOST_PILOTED), kernel.similarity.margin);
  if (size === 0) return { cost: 0, efficiency: 1 };
  const { forecast, ceiling } = makePlan(kernel, state, { k: size }, false, budget);
  // A pool has fewer sets of k different items than the kernel that it stands for.
  const acceptance = forecast.acceptance * Math.exp(-logDistinct(poolDraws, size));
  return { cost: forecast.trialCost / acceptance, efficiency: Math.min(1, acceptance / ceiling) };
}

function drawPool(kernel: Kernel, importance: Float64Array, totals: Float64Array, draws: number, random: Random): Pool {
  if (kernel.size <= 2 * draws) return { kernel, positions: range(0, kernel.size), draws: Infinity };
  const weights = new Map<number, number>();
  const step = totals[totals.length - 1] / draws;
  for (let i = 0; i < draws; i++) {
    const position = drawCumulative(totals, 0, totals.length, random);
    weights.set(position, (weights.get(position) ?? 0) + step / importance[position]);
  }
  const positions = Int32Array.from(weights.keys());
  const logWeights = Float64Array.from(
    weights,
    ([position, weight]) => (kernel.spec.logWeights?.[position] ?? 0) + Math.log(weight),
  );
  const spec = { ...kernel.spec, rows: kernel.rowsAt(positions), logWeights };
  return { kernel: new Kernel(kernel.similarity, spec), positions, draws };
}

function fitPool(kernel: Kernel, landmarks: Int32Array, pool: Kernel, directions: number, unit: number): NystromState {
  return scratch(() => {
    const { basis, coordinates, diagonal } = fitBasis(kernel, landmarks, pool, directions);
    const writer = new EnergyWriter(pool.size, basis.directions, unit, kernel.similarity.margin);
    writer.add(coordinates, diagonal);
    return assembleNystrom(pool.spec, basis, unit, [writer.energies]);
  });
}

/** Where to look for landmarks before anything is known: by weight, but with light items among them too. */
export function firstImportance(diagonal: Float64Array): Float64Array {
  const mean = sum(diagonal) / diagonal.length;
  return diagonal.map((value) => (value > 1e-30 * mean ? value / mean + 0.25 : 0));
}
