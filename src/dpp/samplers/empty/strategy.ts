// Slates that have nothing but their included items. No other strategy's `build` has to think of them.
import { isExact, METHODS } from '../../options.js';
import { availableItems } from '../../problem.js';
import type { Plan, Strategy } from '../../strategy.js';

export const empty: Strategy = {
  name: 'empty',
  methods: [...METHODS],
  offer(problem) {
    const { size, method } = problem;
    if ('k' in size ? size.k > 0 : availableItems(problem) > 0) return { reason: 'There are items to draw.' };
    if (method === 'sequential' || (method === 'greedy' && problem.rules))
      return { reason: 'This method serves any k.' };
    const plan: Plan = {
      method: method === 'auto' ? 'spectral' : method,
      exact: isExact(method),
      perSlate: 0,
      draw: () => ({ rows: [] }),
      probabilities: {
        perSlate: 0,
        of: (rows) => ({ inclusion: rows.map(() => 0), logProbability: rows.length > 0 ? -Infinity : 0 }),
      },
    };
    return { setUp: 0, perSlate: 0, build: () => plan };
  },
};
