// DPP-VFX: rejection sampling on small intermediate samples, proposed from a Nyström state.
import { typicalSize } from '../../problem.js';
import { leastNystromCost } from '../../state/nystrom/landmarks.js';
import type { Strategy } from '../../strategy.js';
import { trialCost } from '../../work/cost.js';
import { planExact } from '../exact.js';
import { NOTHING_TO_REUSE } from '../states.js';
import { NYSTROM } from './builder.js';
import { vfxSampler } from './sampler.js';

/** A rough state holds all its items' coordinates at once. */
const MOST_ROUGH = 50_000;

/** With `rescale`, a k-DPP is drawn as the paper does it: from DPP(α*L), until the size is k. */
function vfxStrategy(name: string, methods: Strategy['methods'], rescale: boolean): Strategy {
  return {
    name,
    methods,
    offer(problem) {
      const { ground, size, restriction, landmarks } = problem;
      const { shape, draws } = ground;
      if (problem.needsProbabilities) return { reason: 'It knows no probabilities.' };
      if (restriction && !ground.key) return NOTHING_TO_REUSE;
      // Before pilot trials: about a dozen trials a slate, on samples of k²/6 items. The pilot costs one slate.
      const k = typicalSize(size);
      const perSlate = 12 * trialCost(Math.min(shape.size, Math.max(k, (k * k) / 6)), shape.width);
      const state = ground.state?.kind === 'nystrom' ? 0 : leastNystromCost(shape, { k, draws, landmarks });
      // An expected size, and α*, are solved for from the state's own estimate of the spectrum, which must be good.
      const rough = 'k' in size && !rescale && !ground.key && shape.size <= MOST_ROUGH;
      return {
        setUp: state + perSlate,
        perSlate,
        sharedBy: draws,
        tentative: true,
        build: () =>
          planExact(problem, { builder: NYSTROM, rough, samplerOn: (posed, on) => vfxSampler(posed, on, rescale) }),
      };
    },
  };
}

export const vfx = vfxStrategy('vfx', ['auto', 'vfx'], false);
export const vfxRescale = vfxStrategy('vfx-rescale', ['vfx-rescale'], true);
