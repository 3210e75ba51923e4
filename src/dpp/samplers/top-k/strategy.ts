// What a diversity of 0 asks for: the best scores, however alike the items are. Ties go to the earlier row.
import { scratch } from '../../../linalg/workspace.js';
import type { Problem } from '../../problem.js';
import type { Plan, Probabilities, Strategy } from '../../strategy.js';
import { loopCost } from '../../work/cost.js';
import { Guard, rulebookOf } from '../rules/guard.js';
import { settled, withBest } from '../rules/shortfall.js';

export const topK: Strategy = {
  name: 'top-k',
  methods: ['top-k'],
  offer(problem) {
    const { size, scoreOf, ground } = problem;
    if (!('k' in size) || !scoreOf) return { reason: 'It needs k and scores.' };
    return { setUp: loopCost(100 * ground.shape.size), perSlate: 0, build: () => scratch(() => plan(problem, size.k)) };
  },
};

function plan(problem: Problem, k: number): Plan {
  const book = rulebookOf(problem, k);
  const guard = book && new Guard(book, (seconds) => problem.budget.spend(seconds, 'Checking the rules'));
  const { rows, truncated } = settled(problem, withBest(problem, [], k, guard), k, guard);
  function of(given: number[]): Probabilities {
    const shown = new Set(rows);
    const inclusion = given.map((row) => Number(shown.has(row)));
    const same = given.length === rows.length && !inclusion.includes(0);
    const steps = problem.repulsion === undefined ? undefined : given.map((row, at) => Number(row === rows[at]));
    return { inclusion, steps, logProbability: same && !steps?.includes(0) ? 0 : -Infinity };
  }
  return {
    method: 'top-k',
    // Passing over items need not give the best total that the rules allow.
    exact: !guard?.obstacle,
    ordered: true,
    obeysRules: true,
    perSlate: 0,
    draw: () => ({ rows: [...rows], truncated }),
    probabilities: { perSlate: 0, of },
  };
}
