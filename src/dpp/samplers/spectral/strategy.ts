// The classical sampler: choose eigenvectors of the kernel, then draw from their projection DPP.
import { typicalSize } from '../../problem.js';
import { SPECTRAL, spectralCost } from '../../state/spectral/builder.js';
import { denseCost } from '../../state/spectral/dense.js';
import type { Strategy } from '../../strategy.js';
import { projectionCost } from '../../work/cost.js';
import { planExact } from '../exact.js';
import { NOTHING_TO_REUSE } from '../states.js';
import { spectralSampler } from './sampler.js';
import { updateCost } from './updated.js';

export const spectral: Strategy = {
  name: 'spectral',
  methods: ['auto', 'spectral'],
  offer(problem) {
    const { ground, restriction, needsProbabilities, budget } = problem;
    const { shape } = ground;
    if (restriction && !ground.key) return NOTHING_TO_REUSE;
    const prepared = ground.state && SPECTRAL.builds(ground.state) ? ground.state : null;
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
      perSlate: drawing + (updates ? updateCost(shape, restriction) / problem.count : 0),
      sharedBy: ground.draws,
      tentative: restriction !== null,
      build: () => planExact(problem, { builder: SPECTRAL, samplerOn: spectralSampler }),
    };
  },
};

function onlyEstimates(items: number): string {
  return (
    `Probabilities over ${items} items could only be estimated. They are exact for up to about 2,000 candidates, ` +
    'or for a whole linear or cosine dataset without a ridge.'
  );
}
