// What becomes of a slate that stopped short of k.
import { DppError } from '../../../errors.js';
import { type Problem, rowsIn } from '../../problem.js';
import type { Draw } from '../../strategy.js';
import { loopCost } from '../../work/cost.js';
import { type Guard, tooFewObey, unmetRule } from './guard.js';

const rankings = new WeakMap<Problem, number[]>();

/** The rows that may be drawn, by falling score or else by falling weight. Ties go to the earlier row. */
export function ranking(problem: Problem): number[] {
  const known = rankings.get(problem);
  if (known) return known;
  const { ground, restriction, scoreOf, budget } = problem;
  const { size } = ground.shape;
  budget.spend(loopCost(100 * size), 'Ranking the items');
  const { logWeights } = ground.spec;
  const all = rowsIn(ground);
  const keys = scoreOf ? Float64Array.from(all, scoreOf) : logWeights;
  const order = Array.from(all.keys());
  if (keys) order.sort((a, b) => keys[b] - keys[a]);
  const rows = order.map((position) => all[position]).filter((row) => !restriction?.rows.has(row));
  rankings.set(problem, rows);
  return rows;
}

/** `rows`, and then the best of the rest that the guard allows, up to k. */
export function withBest(problem: Problem, rows: number[], k: number, guard: Guard | null): number[] {
  const slate = new Set(rows);
  for (let before = -1; before < slate.size && slate.size < k; ) {
    before = slate.size;
    for (const row of ranking(problem)) {
      if (!slate.has(row) && (guard?.take(row) ?? true)) slate.add(row);
      if (slate.size === k) break;
    }
  }
  return [...slate];
}

/** The draw of a method that chose `rows` one at a time until it had k or found no more. */
export function settled(problem: Problem, rows: number[], k: number, guard: Guard | null): Draw {
  const slate = problem.fill ? withBest(problem, rows, k, guard) : rows;
  const unmet = guard?.tally.unmet();
  if (unmet) throw unmetRule(problem, unmet);
  if (slate.length === k) return slate.length > rows.length ? { rows: slate, filled: k - rows.length } : { rows };
  if (problem.truncate) return { rows, truncated: true };
  // Without the kernel's say the slate could have been longer, or else the rules are the cause.
  if (guard && (problem.fill || withBest(problem, rows, rows.length + 1, guard).length === rows.length)) {
    throw tooFewObey(problem, guard.obstacle, k, slate.length);
  }
  const largestK = rows.length + problem.pinned.length;
  const cause = problem.method === 'sequential' ? 'a copy of one that is shown or seen' : 'a combination of those';
  throw new DppError(
    'k_exceeds_rank',
    `After ${largestK} items, every other one is a zero vector or ${cause}. Set shortfall to fill or to truncate.`,
    guard || problem.window ? {} : { largestK },
  );
}
