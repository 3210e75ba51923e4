import { shareAmongCopies } from '../../kernel/copies.js';
import type { Kernel } from '../../kernel/kernel.js';
import { largest } from '../../numbers/arrays.js';
import { alphaForSize, NEGLIGIBLE } from '../../numbers/spectrum.js';
import type { Budget } from '../../work/budget.js';
import { loopCost } from '../../work/cost.js';
import { isDecline } from '../../work/decline.js';
import { type Builder, passOver, type StatePass, type StateStep } from '../build.js';
import { passCost } from './basis.js';
import { chooseBasis, leastNystromCost, type Rate, type Workload } from './landmarks.js';
import { assembleNystrom, type Energies, type NystromState, ridgeMetric, scoresOf } from './state.js';

const MOST_ROUNDS = 3;

/** `rate` comes from the sampler that the states are for, and decides how many landmarks they get. */
export function nystromBuilder(rate: Rate): Builder<NystromState> {
  function chooseAndScore(
    kernel: Kernel,
    importance: Float64Array,
    { unit, workload, round }: { unit: number; workload: Workload; round: number },
    budget: Budget,
  ): StateStep<NystromState> {
    const choice = chooseBasis(kernel, importance, unit, workload, rate, budget);
    if (isDecline(choice)) return choice;
    const { basis, efficiency, state } = choice;
    if (state) return { state };
    const seconds = passCost(kernel, kernel.size, basis.landmarks.length, basis.directions);
    budget.spend(seconds, `Scoring ${kernel.size} items`);
    return passOver(kernel, { phase: 'scoring', basis, unit, workload, efficiency, round });
  }

  return {
    name: 'nystrom',
    servesAnySize: false,
    builds: (state) => state.kind === 'nystrom',
    begin(kernel, workload, budget) {
      const decline = budget.check(leastNystromCost(kernel, workload), `Preparing ${kernel.size} items`);
      if (decline) return decline;
      budget.spend(loopCost(30 * kernel.size), 'Weighing the items');
      const diagonal = kernel.diagonals();
      const unit = largest(diagonal);
      const importance = workload.rough ? diagonal : shareAmongCopies(kernel, diagonal, budget);
      if (unit > NEGLIGIBLE) return chooseAndScore(kernel, importance, { unit, workload, round: 1 }, budget);
      const basis = { landmarks: new Int32Array(0), directions: 0, bandEnds: [], projection: new Float64Array(0) };
      const nothing = { values: new Float32Array(kernel.size), sums: new Float64Array(1) };
      return { state: assembleNystrom(kernel.spec, basis, 1, [nothing]) };
    },
    resume(kernel, pass, results, budget) {
      const { basis, unit, workload, round, efficiency } = pass as StatePass & { phase: 'scoring' };
      const state = assembleNystrom(kernel.spec, basis, unit, results as Energies[]);
      const rating = workload.landmarks === undefined && round < MOST_ROUNDS && rate(kernel, state, workload, budget);
      if (!rating || isDecline(rating) || rating.efficiency >= efficiency / 8) return { state };
      // The pools missed rare items, which the pass has now given high scores.
      const importance = scoresOf(state, ridgeMetric(state, alphaForSize(state.spectrum, 2 * workload.k)));
      const again = { unit, workload: { ...workload, rough: false }, round: round + 1 };
      return chooseAndScore(kernel, importance, again, budget);
    },
  };
}
