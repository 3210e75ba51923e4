// The classical sampler: choose eigenvectors of the kernel, then draw from their projection DPP.
import { type Problem, typicalSize } from '../../problem.js';
import type { SpectralState } from '../../state/build.js';
import { EIGEN, spectralCost } from '../../state/spectral/builder.js';
import { denseCost } from '../../state/spectral/dense.js';
import { ownView } from '../../state/spectral/view.js';
import type { Strategy } from '../../strategy.js';
import { projectionCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { type ExactSampler, planExact, TOO_RESTRICTED } from '../exact.js';
import { type KernelState, NOTHING_TO_REUSE } from '../states.js';
import { NO_CONDITIONS } from './decomposed.js';
import { denseSampler } from './dense.js';
import { lowRankSampler } from './low-rank.js';
import { updateCost } from './updated.js';

export const spectral: Strategy = {
  name: 'spectral',
  methods: ['auto', 'spectral'],
  offer(problem) {
    const { ground, restriction, needsProbabilities, budget } = problem;
    const { shape } = ground;
    if (restriction && !ground.key) return NOTHING_TO_REUSE;
    const prepared = ground.state && EIGEN.builds(ground.state) ? ground.state : null;
    const setUp = prepared ? 0 : spectralCost(shape);
    const decline = prepared ? null : budget.check(setUp, `Decomposing the kernel of ${shape.size} items`);
    if (decline) return needsProbabilities ? { ...decline, reason: onlyEstimates(shape.size) } : decline;

    const dense = prepared ? prepared.kind === 'dense' : denseCost(shape) === setUp;
    const updates = restriction && (restriction.included || needsProbabilities);
    if (updates && dense) return { reason: 'Only a low-rank decomposition can be updated for a restriction.' };
    const k = typicalSize(problem.size);
    const drawing = projectionCost(k, dense ? 10 * k : shape.width * (16 + k));
    return {
      setUp,
      perSlate: drawing + (updates ? updateCost(problem) / problem.count : 0),
      sharedBy: ground.draws,
      tentative: restriction !== null,
      build: () => planExact(problem, { builder: EIGEN, samplerOn: spectralSampler }),
    };
  },
};

function spectralSampler(problem: Problem, on: KernelState<SpectralState>): ExactSampler | Decline {
  const { kernel, state, key } = on;
  if (state.kind === 'dense') return denseSampler(problem, { kernel, state, key, flattened: on.flattened });
  const { restriction, needsProbabilities } = problem;
  if (restriction && kernel.spec.pivots && (restriction.included || needsProbabilities)) return TOO_RESTRICTED;
  const sampler = lowRankSampler(problem, ownView(kernel, state, key), restriction ?? NO_CONDITIONS);
  if (isDecline(sampler)) return sampler;
  return { spectrum: () => ({ values: sampler.eigenbasis().values, rest: 0 }), plan: (size) => sampler.plan(size) };
}

function onlyEstimates(items: number): string {
  return (
    `Probabilities over ${items} items could only be estimated. They are exact for up to about 2,000 items, ` +
    'and for far more under linear or cosine. With a ridge and unequal qualities or scores, that holds only for ' +
    'alpha or expectedSize, without include or unlike.'
  );
}
