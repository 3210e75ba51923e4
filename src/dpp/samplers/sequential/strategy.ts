// A randomised relative of MMR, whose every step has a known probability. It is not a DPP, and no rank limits it.
import { scratch } from '../../../linalg/workspace.js';
import type { Problem } from '../../problem.js';
import type { Plan, Strategy } from '../../strategy.js';
import { blockCost, loopCost } from '../../work/cost.js';
import { drawMeter } from '../../work/meter.js';
import { Process } from './process.js';
import { stepProbabilities, stepsCost } from './steps.js';
import { PROPOSAL_SECONDS, Walk } from './walk.js';
import { Weights } from './weights.js';

export const sequential: Strategy = {
  name: 'sequential',
  methods: ['sequential'],
  offer(problem) {
    const { size, ground } = problem;
    if (!('k' in size)) return { reason: 'It needs k.' };
    const perSlate = slateCost(problem, size.k);
    return { setUp: loopCost(12 * ground.shape.size), perSlate, build: () => plan(problem, size.k, perSlate) };
  },
};

/** How many items must be looked at depends on the data. This is typical, and a draw is charged for any more. */
function slateCost({ ground, plainSimilarity, unlike, pinned, window = Infinity }: Problem, k: number): number {
  const { size } = ground.shape;
  const members = Math.min(window, unlike.length + pinned.length + k / 2);
  const comparing = blockCost(Math.min(size, 8 * k), members, plainSimilarity.dimensions);
  return 5e-6 + loopCost(2 * size) + 3 * k * PROPOSAL_SECONDS + comparing;
}

function plan(problem: Problem, k: number, perSlate: number): Plan {
  const { budget } = problem;
  const process = new Process(problem, k);
  budget.spend(loopCost(10 * process.size), 'Weighing the items');
  const bounds = new Weights(process.logMasses);
  const replay = stepsCost(problem, k);
  return {
    method: 'sequential',
    exact: false,
    ordered: true,
    obeysRules: true,
    perSlate,
    draw: (random) => new Walk(process, bounds.copy(), drawMeter(budget, perSlate)).draw(random),
    probabilities: {
      perSlate: replay,
      of: (rows) => scratch(() => stepProbabilities(process, rows, drawMeter(budget, replay))),
    },
  };
}
