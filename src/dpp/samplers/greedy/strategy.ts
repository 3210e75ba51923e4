// Greedy selection (Chen, Zhang and Zhou 2018): each item is the one that adds most to the determinant. Not a sample.

import { scratch } from '../../../linalg/workspace.js';
import { Kernel, type KernelShape, weightedSpec } from '../../kernel/kernel.js';
import { PivotedCholesky } from '../../kernel/pivoted-cholesky.js';
import { conditionOn } from '../../kernel/restriction.js';
import type { Problem } from '../../problem.js';
import type { Plan, Strategy } from '../../strategy.js';
import { unlimitedBudget } from '../../work/budget.js';
import { blockCost, loopCost, productCost } from '../../work/cost.js';
import { type Decline, rankDecline } from '../../work/decline.js';

export const greedy: Strategy = {
  name: 'greedy',
  methods: ['greedy'],
  offer(problem) {
    const { size, ground, include, window = Infinity } = problem;
    if (!('k' in size)) return { reason: 'It needs k.' };
    if (problem.restriction) return { reason: 'It leaves included and excluded items to its folded form.' };
    const { shape } = ground;
    const sliding = window < size.k + include.length;
    // Among equal items about half are looked at in every step. Light ones seldom are, so weights may make it far less.
    const setUp = size.k * (sliding ? windowStepCost(shape, window) : shape.cost(shape.size, 1) / 2);
    const tentative = !sliding && ground.weighted && !problem.budget.affords(setUp);
    return { setUp, perSlate: 0, tentative, build: () => plan(problem, size.k, sliding) };
  },
};

/** With `window`, an item is compared only with the `window − 1` before it, included items among them. */
function plan(problem: Problem, k: number, sliding: boolean): Plan | Decline {
  const { similarity, budget, ground, window = Infinity } = problem;
  const kernel = new Kernel(similarity, ground.spec);
  const rows = budget.remember(ground.key && `${ground.key} greedy k=${k} window=${window}`, () =>
    scratch(() => (sliding ? pickInWindow(problem, kernel, k, window) : pick(problem, kernel, k))),
  );
  if (rows.length < k) return rankDecline(rows.length);
  return { method: 'greedy', exact: false, ordered: true, perSlate: 0, draw: () => ({ rows: [...rows] }) };
}

function windowStepCost({ size, similarity }: KernelShape, window: number): number {
  return (
    blockCost(size, window, similarity.dimensions) + productCost(size, window, window) + loopCost(10 * size * window)
  );
}

function pick({ budget }: Problem, kernel: Kernel, k: number): number[] {
  return new PivotedCholesky(kernel, k, budget).take(k).map(({ position }) => kernel.rowAt(position));
}

function pickInWindow({ similarity, budget }: Problem, kernel: Kernel, k: number, window: number): number[] {
  const { size, spec } = kernel;
  const slate = Array.from(spec.pivots?.rows ?? []);
  const taken = new Set<number>();
  while (taken.size < k) {
    budget.spend(windowStepCost(kernel, window), 'Greedy selection');
    const left = scratch(() => {
      const pivots = conditionOn(similarity, slate.slice(Math.max(0, slate.length - window + 1)), unlimitedBudget());
      return new Kernel(similarity, { ...weightedSpec(spec.rows, null), pivots }).diagonals();
    });
    let best = -1;
    for (let position = 0, logBest = -Infinity; position < size; position++) {
      const logGain = kernel.logWeightAt(position) + Math.log(left[position]);
      if (logGain > logBest && !taken.has(position)) [best, logBest] = [position, logGain];
    }
    if (best < 0) break;
    taken.add(best);
    slate.push(kernel.rowAt(best));
  }
  return slate.slice(slate.length - taken.size);
}
