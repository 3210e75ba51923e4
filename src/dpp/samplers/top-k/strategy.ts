// What a diversity of 0 asks for: the best scores, however alike the items are. Ties go to the earlier row.
import type { Problem } from '../../problem.js';
import type { Plan, Strategy } from '../../strategy.js';
import { loopCost } from '../../work/cost.js';

export const topK: Strategy = {
  name: 'top-k',
  methods: ['top-k'],
  offer(problem) {
    const { size, scoreOf, ground } = problem;
    if (!('k' in size) || !scoreOf) return { reason: 'It needs k and scores.' };
    return { setUp: loopCost(100 * ground.shape.size), perSlate: 0, build: () => rank(problem, size.k, scoreOf) };
  },
};

function rank({ ground, restriction }: Problem, k: number, scoreOf: (row: number) => number): Plan {
  const rows = Array.from(ground.spec.rows ?? [], (row) => ({ row, score: scoreOf(row) }))
    .filter((_, position) => !restriction?.barred.has(position))
    .sort((a, b) => b.score - a.score)
    .slice(0, k)
    .map(({ row }) => row);
  return {
    method: 'top-k',
    exact: true,
    ordered: true,
    perSlate: 0,
    draw: () => ({ rows: [...rows] }),
    probabilities: { perSlate: 0, of: () => ({ inclusion: rows.map(() => 1), logProbability: 0 }) },
  };
}
