import { KernelShape, type KernelSpec } from '../kernel/kernel.js';
import { fold, type Restriction } from '../kernel/restriction.js';
import { availableItems, type GroundSet, type Problem } from '../problem.js';
import type { Strategy } from '../strategy.js';
import { loopCost } from '../work/cost.js';
import { isDecline } from '../work/decline.js';

/**
 * Runs a strategy on the items that a restriction leaves, under the kernel conditioned on the included ones. That is
 * always right, but it passes over the ground set and cannot use its prepared state.
 */
export function folded(strategy: Strategy): Strategy {
  return {
    name: `${strategy.name}, folded`,
    methods: strategy.methods,
    offer(problem) {
      const { restriction } = problem;
      if (!restriction) return { reason: 'No items are included or excluded.' };
      const listing = loopCost(10 * problem.ground.shape.size);
      const offer = strategy.offer({ ...problem, ground: remaining(problem, restriction, listing), restriction: null });
      // Few later requests will have this very restriction, so this one bears the whole set-up.
      return isDecline(offer) ? offer : { ...offer, setUp: offer.setUp + listing, sharedBy: undefined };
    },
  };
}

function remaining(problem: Problem, restriction: Restriction, listing: number): GroundSet {
  const { similarity, ground, include, count, budget } = problem;
  // The same items are often included again; a list of excluded ones seldom comes back.
  const onlyIncluded = restriction.rows.size === include.filter((row) => ground.has(row)).length;
  const key = ground.key && onlyIncluded ? `${ground.key} given ${include.join()}` : null;
  let spec: KernelSpec | undefined;
  return {
    shape: new KernelShape(similarity, availableItems(problem), include.length),
    weighted: ground.weighted,
    has: (row) => ground.has(row) && !restriction.rows.has(row),
    key,
    draws: key ? ground.draws : count,
    get spec() {
      spec ??= budget.remember(key, () => {
        budget.spend(listing, 'Listing the remaining items');
        const { spec } = ground;
        return fold(spec, spec.rows?.length ?? similarity.items.vectors.count, restriction);
      });
      return spec;
    },
  };
}
