import { type Problem, type Solution, tooFewItems } from '../../planner/planner.js';

/** What a diversity of 0 asks for: the best scores, however alike the items are. Ties go to the earlier row. */
export function topK(problem: Problem, k: number, scoreOf: (row: number) => number): Omit<Solution, 'method'> {
  const { ground, include, exclude, truncate } = problem;
  const barred = new Set([...include, ...exclude]);
  const ranked = Array.from(ground.spec.rows ?? [])
    .filter((row) => !barred.has(row))
    .map((row) => ({ row, score: scoreOf(row) }))
    .sort((a, b) => b.score - a.score);
  const available = ranked.length + include.length;
  if (available < k && !truncate) throw tooFewItems(available, available);
  const rows = ranked.slice(0, k - include.length).map(({ row }) => row);
  return {
    cost: 0,
    truncated: available < k || undefined,
    draw: () => ({ rows: [...rows] }),
    probabilities: { cost: 0, of: () => ({ inclusion: rows.map(() => 1), logProbability: 0 }) },
  };
}
