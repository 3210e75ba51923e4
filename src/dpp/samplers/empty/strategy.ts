// Slates that have nothing but their included items. No other strategy's `build` has to think of them.
import { METHODS } from '../../options.js';
import { availableItems } from '../../problem.js';
import type { Plan, Strategy } from '../../strategy.js';

export const empty: Strategy = {
  name: 'empty',
  methods: [...METHODS],
  offer(problem) {
    const { size, method } = problem;
    if ('k' in size ? size.k > 0 : availableItems(problem) > 0) return { reason: 'There are items to draw.' };
    const plan: Plan = {
      method: method === 'auto' ? 'spectral' : method,
      exact: method !== 'greedy' && method !== 'mcmc',
      perSlate: 0,
      draw: () => ({ rows: [] }),
      probabilities: { perSlate: 0, of: () => ({ inclusion: [], logProbability: 0 }) },
    };
    return { setUp: 0, perSlate: 0, build: () => plan };
  },
};
