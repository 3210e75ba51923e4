// Greedy selection (Chen, Zhang and Zhou 2018): each item is the one that adds most to the determinant. Not a sample.

import { scratch } from '../../../linalg/workspace.js';
import { Kernel } from '../../kernel/kernel.js';
import { PivotedCholesky } from '../../kernel/pivoted-cholesky.js';
import type { Problem } from '../../problem.js';
import type { Plan, Strategy } from '../../strategy.js';
import { Budget } from '../../work/budget.js';
import { productCost } from '../../work/cost.js';
import { type Decline, isDecline, rankDecline } from '../../work/decline.js';
import { fixedPlan, needsSteps } from './stepwise.js';

/** From so many steps, the cost of those so far is taken as a forecast of the rest. */
const FORECAST_STEPS = 16;

export const greedy: Strategy = {
  name: 'greedy',
  methods: ['greedy'],
  offer(problem) {
    const { size, ground, similarity } = problem;
    if (!('k' in size)) return { reason: 'It needs k.' };
    if (needsSteps(problem, size.k)) return { reason: 'It knows no rules and no window.' };
    if (problem.restriction) return { reason: 'It leaves included and excluded items to its folded form.' };
    const { shape } = ground;
    const steps = Math.min(size.k, similarity.mostRank);
    // Among equal items about half are looked at in every step. Light ones seldom are, so weights may make it far less.
    const setUp = (steps * (shape.cost(shape.size, 1) + productCost(shape.size, 1, steps))) / 2;
    const tentative = ground.weighted && steps <= problem.mostItems && !problem.budget.affords(setUp);
    return { setUp, perSlate: 0, tentative, build: () => plan(problem, steps, size.k) };
  },
};

function plan(problem: Problem, steps: number, k: number): Plan | Decline {
  const { budget, ground } = problem;
  const { spec } = ground;
  const rows = budget.remember(ground.key && `${ground.key} greedy k=${steps}`, () =>
    scratch(() => pick(new Kernel(problem.similarity, spec), steps, budget)),
  );
  if (isDecline(rows)) return rows;
  return rows.length < k ? rankDecline(rows.length) : fixedPlan({ rows });
}

/** Later steps cost no less than earlier ones, so it stops as soon as the rest is seen to be too much. */
function pick(kernel: Kernel, k: number, budget: Budget): number[] | Decline {
  let spent = 0;
  const counted = new Budget(Infinity, {
    remember: (key, build) => budget.remember(key, build),
    beforeWork(seconds) {
      budget.spend(seconds, 'Greedy selection');
      spent += seconds;
    },
  });
  const cholesky = new PivotedCholesky(kernel, k, counted);
  spent = 0;
  const rows: number[] = [];
  for (let pivot = cholesky.next(); pivot; pivot = cholesky.next()) {
    const done = rows.push(kernel.rowAt(pivot.position));
    if (done === k) break;
    const decline = done % FORECAST_STEPS === 0 && budget.check((spent / done) * (k - done), 'Greedy selection');
    if (decline) return decline;
  }
  return rows;
}
