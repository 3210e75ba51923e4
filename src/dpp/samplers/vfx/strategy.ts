// DPP-VFX: rejection sampling on small intermediate samples, proposed from a Nyström state.
import { type Problem, typicalSize } from '../../problem.js';
import { leastNystromCost } from '../../state/nystrom/landmarks.js';
import type { Strategy } from '../../strategy.js';
import { trialCost } from '../../work/cost.js';
import type { Decline } from '../../work/decline.js';
import { planExact } from '../exact.js';
import { NOTHING_TO_REUSE } from '../states.js';
import { NYSTROM } from './builder.js';
import { calibrationCost } from './calibration.js';
import { redrawSeconds } from './live/base.js';
import { planLive } from './live/plan.js';
import { vfxSampler } from './sampler.js';

/** A rough state holds all its items' coordinates at once. */
const MOST_ROUGH = 50_000;

const NO_PROBABILITIES: Decline = { reason: 'It knows no probabilities.' };

/** Before pilot trials: about a dozen trials a slate, on samples of k²/6 items. The pilot costs one slate. */
function guessCosts({ size, ground: { shape } }: Problem, redraw: number): { perSlate: number; pilots: number } {
  const k = typicalSize(size);
  const t = Math.min(shape.size, Math.max(k, (k * k) / 6));
  const perSlate = 12 * (trialCost(t, shape.width) + t * redraw);
  return { perSlate, pilots: perSlate + ('expectedSize' in size ? calibrationCost(t, shape.width) : 0) };
}

/** With `rescale`, a k-DPP is drawn as the paper does it: from DPP(α*L), until the size is k. */
function vfxStrategy(name: string, methods: Strategy['methods'], rescale: boolean): Strategy {
  return {
    name,
    methods,
    offer(problem) {
      const { ground, size, restriction, landmarks } = problem;
      const { shape, draws } = ground;
      if (problem.needsProbabilities) return NO_PROBABILITIES;
      if (restriction && !ground.key) return NOTHING_TO_REUSE;
      const k = typicalSize(size);
      const { perSlate, pilots } = guessCosts(problem, 0);
      const state = ground.state?.kind === 'nystrom' ? 0 : leastNystromCost(shape, { k, draws, landmarks });
      // An expected size, and α*, are solved for from the state's own estimate of the spectrum, which must be good.
      const rough = 'k' in size && !rescale && !ground.key && shape.size <= MOST_ROUGH;
      return {
        // Measured: one request's items mostly need a second level of landmarks, and pilot trials for each.
        setUp: (ground.key ? 1 : 2.5) * (state + pilots),
        perSlate,
        sharedBy: draws,
        tentative: true,
        build: () =>
          planExact(problem, { builder: NYSTROM, rough, samplerOn: (posed, on) => vfxSampler(posed, on, rescale) }),
      };
    },
  };
}

/** The same on a changed or filtered dataset, from the state that was prepared. */
function liveStrategy({ name, methods }: Strategy, rescale: boolean): Strategy {
  return {
    name: `${name}, live`,
    methods,
    offer(problem) {
      if (problem.needsProbabilities) return NO_PROBABILITIES;
      const redraw = redrawSeconds(problem);
      if (typeof redraw !== 'number') return redraw;
      const { perSlate, pilots } = guessCosts(problem, redraw);
      const build = () => planLive(problem, rescale);
      return { setUp: pilots - perSlate, perSlate, sharedBy: problem.ground.draws, tentative: true, build };
    },
  };
}

export const vfx = vfxStrategy('vfx', ['auto', 'vfx'], false);
export const vfxRescale = vfxStrategy('vfx-rescale', ['vfx-rescale'], true);
export const liveVfx = liveStrategy(vfx, false);
export const liveVfxRescale = liveStrategy(vfxRescale, true);
