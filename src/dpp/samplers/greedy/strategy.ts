// Greedy selection (Chen, Zhang and Zhou 2018): each item is the one that adds most to the determinant. Not a sample.
import { scratch } from '../../../linalg/workspace.js';
import { Kernel, weightedSpec } from '../../kernel/kernel.js';
import { PivotedCholesky } from '../../kernel/pivoted-cholesky.js';
import { conditionOn } from '../../kernel/restriction.js';
import type { Context, Sampler } from '../../planner/strategy.js';
import { type Ground, rankError } from '../../state/obtain.js';
import { unlimitedBudget } from '../../work/budget.js';
import { blockCost, loopCost, productCost } from '../../work/cost.js';

const WHAT = 'Greedy selection';

/** With `window`, an item is compared only with the `window − 1` before it, included items among them. */
export function greedySampler(context: Context, { spec, key }: Ground, k: number, window = Infinity): Sampler {
  const kernel = new Kernel(context.similarity, spec);
  const sliding = window < k + (spec.pivots?.rows.length ?? 0);
  const rows = context.budget.remember(key && `${key} greedy k=${k} window=${window}`, () =>
    scratch(() => (sliding ? pickInWindow(context, kernel, k, window) : pick(context, kernel, k))),
  );
  if (rows.length < k) throw rankError(spec, rows.length);
  return { method: 'greedy', cost: 0, draw: () => ({ rows: [...rows] }) };
}

function pick({ budget }: Context, kernel: Kernel, k: number): number[] {
  // Light items are seldom looked at, but among equal ones about half are at every step.
  if (!kernel.spec.logWeights) budget.require((k * kernel.cost(kernel.size, 1)) / 2, WHAT);
  return new PivotedCholesky(kernel, k, budget).take(k).map(({ position }) => kernel.rowAt(position));
}

function pickInWindow({ similarity, budget }: Context, kernel: Kernel, k: number, window: number): number[] {
  const { size, spec } = kernel;
  const stepCost =
    blockCost(size, window, similarity.dimensions) + productCost(size, window, window) + loopCost(10 * size * window);
  budget.require(k * stepCost, WHAT);
  const slate = Array.from(spec.pivots?.rows ?? []);
  const taken = new Set<number>();
  while (taken.size < k) {
    budget.spend(stepCost, WHAT);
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
