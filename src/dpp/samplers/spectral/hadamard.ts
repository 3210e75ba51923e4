// Where k items are usually almost orthogonal, no eigenvectors are needed: propose a slate with probability in
// proportion to Π L_ii, and accept it with det L_T / Π L_ii, which is at most 1. See docs/low-rank.md.
import { cholesky } from '../../../linalg/cholesky.js';
import type { Similarity } from '../../kernel/similarity.js';
import type { Random } from '../../numbers/random.js';
import type { Problem } from '../../problem.js';
import type { Plan } from '../../strategy.js';
import { blockCost, productCost } from '../../work/cost.js';
import type { Decline } from '../../work/decline.js';
import { FAILED, pilot, repeat, type Trials } from './rejection.js';

/** Starts a proposal, and returns a function that gives its next row, or −1 to give up. */
export type ProposeRows = (random: Random) => () => number;

export const TOO_ALIKE: Decline = { reason: 'Items drawn on their own are too alike for a slate of this size.' };
export const FIXED_SIZE_ONLY: Decline = {
  reason: 'It serves only a fixed k under linear or cosine, without probabilities.',
};

/** A trial measures this many items, and then twice as many at a time, so that most failures are cheap. */
const FIRST_STAGE = 16;
const PILOT_TRIALS = 12;
export const LEAST_ACCEPTANCE = 1e-3;

/** Predicted seconds for a trial that reaches its end, and for a slate when that share of the trials is accepted. */
export function hadamardCosts(
  { similarity, include }: Problem,
  k: number,
  acceptance: number,
  rowSeconds: number,
): { whole: number; perSlate: number } {
  let [whole, perTrial] = [0, 0];
  for (let done = 0; done < k; ) {
    const next = nextStage(done, k);
    const m = next + include.length;
    const stage = 1e-6 + (next - done) * rowSeconds + blockCost(m, m / 2, similarity.dimensions) + productCost(m, m, m);
    whole += stage;
    // The log of the ratio falls with the number of pairs.
    perTrial += stage * acceptance ** ((done / k) ** 2);
    done = next;
  }
  return { whole, perSlate: perTrial / acceptance };
}

function nextStage(done: number, k: number): number {
  const next = Math.max(FIRST_STAGE, 2 * done);
  return 1.25 * next >= k ? k : next;
}

/** The share of trials that are accepted, by pilot trials. */
export function hadamardAcceptance(problem: Problem, k: number, propose: ProposeRows, rowSeconds: number): number {
  const trials: Trials = (random) => {
    const ratio = ratioOf(problem, k, propose(random), [], 1e-3 * LEAST_ACCEPTANCE);
    return { ratio, finish: FAILED.finish };
  };
  return pilot(trials, PILOT_TRIALS, hadamardCosts(problem, k, 1, rowSeconds).whole, false, problem.budget);
}

export function hadamardPlan(
  problem: Problem,
  k: number,
  propose: ProposeRows,
  rowSeconds: number,
  acceptance: number,
): Plan | Decline {
  if (!(acceptance >= LEAST_ACCEPTANCE)) return TOO_ALIKE;
  const { perSlate } = hadamardCosts(problem, k, acceptance, rowSeconds);
  return {
    method: 'spectral',
    exact: true,
    perSlate,
    draw(random) {
      function attempt(): number[] | null {
        const threshold = random();
        const rows: number[] = [];
        return ratioOf(problem, k, propose(random), rows, threshold) > threshold ? rows : null;
      }
      return { rows: repeat(attempt, acceptance, perSlate * acceptance, problem.budget) };
    },
  };
}

/** Fills `rows` with a proposal and returns its ratio. That only falls as rows are added, so it stops at `threshold`. */
function ratioOf(
  { similarity, include }: Problem,
  k: number,
  next: () => number,
  rows: number[],
  threshold: number,
): number {
  let ratio = 1;
  while (rows.length < k && ratio > threshold) {
    for (const size = nextStage(rows.length, k); rows.length < size; ) {
      const row = next();
      if (row < 0) return 0;
      rows.push(row);
    }
    ratio = volumeShare(similarity, include, rows);
  }
  return rows.length < k ? 0 : ratio;
}

/** The product, over the rows, of the share of each that the included items and the rows before it leave. */
function volumeShare(similarity: Similarity, include: number[], rows: number[]): number {
  const size = include.length + rows.length;
  const points = similarity.load(new Int32Array(include.length > 0 ? include.concat(rows) : rows));
  const factor = similarity.between(points, points);
  const own = similarity.diagonal(points);
  if (size > similarity.mostRank || cholesky(factor) >= 0) return 0;
  let product = 1;
  for (let i = include.length; i < size; i++) {
    const share = (factor.data[i * size + i] * factor.data[i * size + i]) / own[i];
    if (!(share > similarity.resolution)) return 0;
    product *= share;
  }
  return product;
}
