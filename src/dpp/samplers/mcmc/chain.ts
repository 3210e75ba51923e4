// The exchange chain (Anari, Oveis Gharan and Rezaei 2016), proposing by leverage score. Its law tends to the k-DPP
// as the steps grow, and is not exact after any number of them.
import { cholesky } from '../../../linalg/cholesky.js';
import { scratch } from '../../../linalg/workspace.js';
import { SLACK } from '../../kernel/flatten.js';
import { Kernel, weightedSpec } from '../../kernel/kernel.js';
import { PivotedCholesky } from '../../kernel/pivoted-cholesky.js';
import { PLANNING_STREAM, type Random, seededRandom } from '../../numbers/random.js';
import type { Problem } from '../../problem.js';
import type { Plan } from '../../strategy.js';
import type { Budget } from '../../work/budget.js';
import type { Urn } from '../vfx/proposal.js';
import { Volume } from './volume.js';

export interface Length {
  steps: number;
  perSlate: number;
}

/** Chains from the positions `start`. The urn must admit a fair share of what it draws. */
export function chainPlan(problem: Problem, kernel: Kernel, urn: Urn, start: number[], length: Length): Plan {
  const { similarity, budget, include: included } = problem;
  /** The log of an item's weight over its chance of being proposed. */
  const logOdds = (position: number): number => kernel.logWeightAt(position) - Math.log(urn.scoreOf(position));
  return {
    method: 'mcmc',
    exact: false,
    perSlate: length.perSlate,
    draw(random: Random) {
      const slate = [...start];
      const volume = new Volume(similarity, [...included, ...slate.map((position) => kernel.rowAt(position))]);
      for (let step = 0; step < length.steps; step++) {
        budget.host.beforeWork(0);
        const slot = Math.floor(random() * slate.length);
        const entering = propose(urn, random);
        if (slate.includes(entering)) continue;
        const least = random() * Math.exp(logOdds(slate[slot]) - logOdds(entering));
        if (scratch(() => volume.exchange(included.length + slot, kernel.rowAt(entering), least)))
          slate[slot] = entering;
      }
      return { rows: slate.map((position) => kernel.rowAt(position)) };
    },
  };
}

function propose(urn: Urn, random: Random): number {
  for (;;) {
    const position = urn.draw(random);
    if (urn.admits(position)) return position;
  }
}

export function proposedPool(urn: Urn, k: number): Int32Array {
  const random = seededRandom(k, PLANNING_STREAM);
  return Int32Array.from(new Set(Array.from({ length: 2 * k + 20 }, () => propose(urn, random))));
}

/** Up to k heavy and independent positions, from `pool` or else from the whole kernel. */
export function firstSlate(kernel: Kernel, pool: Int32Array | null, k: number, budget: Budget): number[] {
  return scratch(() => {
    const logWeights = pool && Float64Array.from(pool, (position) => kernel.logWeightAt(position));
    const spec = pool ? { ...weightedSpec(kernel.rowsAt(pool), logWeights), pivots: kernel.spec.pivots } : kernel.spec;
    const { similarity } = kernel;
    const slate = new PivotedCholesky(new Kernel(similarity, spec), k, budget)
      .take(k, SLACK)
      .map(({ position }) => (pool ? pool[position] : position));
    // At the edge of the rank, the factorisation that the chain keeps may stop sooner than this one did.
    const included = kernel.spec.pivots?.rows ?? [];
    const points = similarity.load(Int32Array.from([...included, ...slate.map((position) => kernel.rowAt(position))]));
    const failed = cholesky(similarity.between(points, points));
    return failed < 0 ? slate : slate.slice(0, Math.max(0, failed - included.length));
  });
}
