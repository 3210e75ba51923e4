// Greedy selection that conditions afresh at every step, which a sliding window and rules need.

import { scratch } from '../../../linalg/workspace.js';
import { independentRows } from '../../kernel/context.js';
import { Kernel, weightedSpec } from '../../kernel/kernel.js';
import { conditionOn } from '../../kernel/restriction.js';
import type { Problem } from '../../problem.js';
import type { Draw, Plan, Strategy } from '../../strategy.js';
import { blockCost, loopCost, productCost } from '../../work/cost.js';
import { type Decline, rankDecline } from '../../work/decline.js';
import { Guard, rulebookOf } from '../rules/guard.js';
import { settled } from '../rules/shortfall.js';

export function needsSteps({ rules, unlike, pinned, window = Infinity }: Problem, k: number): boolean {
  return rules !== null || window < unlike.length + pinned.length + k;
}

export function fixedPlan({ rows, filled, truncated }: Draw): Plan {
  const draw = (): Draw => ({ rows: [...rows], filled, truncated });
  return { method: 'greedy', exact: false, ordered: true, obeysRules: true, perSlate: 0, draw };
}

export const stepwiseGreedy: Strategy = {
  name: 'greedy, stepwise',
  methods: ['greedy'],
  offer(problem) {
    const { size, unlike, pinned } = problem;
    if (!('k' in size)) return { reason: 'It needs k.' };
    if (!needsSteps(problem, size.k)) return { reason: 'There are no rules, and no window slides.' };
    let setUp = 0;
    for (let step = 0; step < size.k; step++) setUp += stepCost(problem, unlike.length + pinned.length + step);
    return { setUp, perSlate: 0, build: () => plan(problem, size.k) };
  },
};

function stepCost({ ground, similarity, window = Infinity }: Problem, before: number): number {
  const { size } = ground.shape;
  const given = Math.min(before + 1, window, similarity.mostRank);
  return blockCost(size, given, similarity.dimensions) + productCost(size, given, given) + loopCost(10 * size * given);
}

function plan(problem: Problem, k: number): Plan | Decline {
  const { budget, ground, rules, restriction, window } = problem;
  if (rules) {
    return scratch(() => {
      const book = rulebookOf(problem, k);
      const guard = book && new Guard(book, (seconds) => budget.spend(seconds, 'Checking the rules'));
      return fixedPlan(settled(problem, pick(problem, k, guard), k, guard));
    });
  }
  const key = ground.key && !restriction ? `${ground.key} greedy k=${k} window=${window}` : null;
  const rows = problem.unlike.length > 0 ? pick(problem, k, null) : budget.remember(key, () => pick(problem, k, null));
  return rows.length < k ? rankDecline(rows.length) : fixedPlan({ rows });
}

/** With `window`, an item is compared only with the `window − 1` before it, seen and included items among them. */
function pick(problem: Problem, k: number, guard: Guard | null): number[] {
  const { similarity, budget, ground, restriction, unlike, pinned, window = Infinity } = problem;
  const { spec } = ground;
  const before = [...unlike.map(({ row }) => row), ...pinned];
  const closed = new Set(restriction?.barred);
  const rows: number[] = [];
  for (let found = true; found && rows.length < k; ) {
    budget.spend(stepCost(problem, before.length + rows.length), 'Greedy selection');
    const all = [...before, ...rows];
    const repelling = independentRows(similarity, all.slice(Math.max(0, all.length - window + 1)), null, budget);
    const logGains = scratch(() => {
      const pivots = conditionOn(similarity, repelling, budget);
      return new Kernel(similarity, { ...weightedSpec(spec.rows, null), pivots }).diagonals();
    }).map((left, position) => Math.log(left) + (spec.logWeights?.[position] ?? 0));
    for (const position of closed) logGains[position] = -Infinity;

    found = false;
    for (const position of byFalling(logGains)) {
      const row = spec.rows ? spec.rows[position] : position;
      const verdict = guard?.judge(row) ?? 'yes';
      if (verdict !== 'not now') closed.add(position);
      found = verdict === 'yes';
      if (!found) continue;
      guard?.take(row);
      rows.push(row);
      break;
    }
  }
  return rows;
}

/** The indices of the finite keys, largest first. The first is usually the only one needed, and takes no sort. */
function* byFalling(keys: Float64Array): Generator<number> {
  let best = 0;
  for (let i = 1; i < keys.length; i++) if (keys[i] > keys[best]) best = i;
  if (!(keys[best] > -Infinity)) return;
  yield best;
  const rest = Array.from(keys.keys()).filter((i) => i !== best && keys[i] > -Infinity);
  yield* rest.sort((a, b) => keys[b] - keys[a]);
}
