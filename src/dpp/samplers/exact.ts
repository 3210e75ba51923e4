// Chooses among the exact samplers.
import { DppError } from '../../errors.js';
import { Kernel } from '../kernel/kernel.js';
import { NO_SHORTCUT, type Restriction } from '../kernel/restriction.js';
import { alphaForSize, meanSize, resolves } from '../numbers/spectrum.js';
import type { Context, ExactSampler, View } from '../planner/strategy.js';
import { spectralCost } from '../state/build.js';
import { leastNystromCost } from '../state/nystrom/landmarks.js';
import {
  built,
  type Family,
  type Fitted,
  familyOf,
  type Ground,
  registered,
  type Target,
  typicalSize,
} from '../state/obtain.js';
import { tooExpensive } from '../work/budget.js';
import { trialCost } from '../work/cost.js';
import { spectralView } from './spectral/strategy.js';
import { nystromView } from './vfx/restricted.js';

export type ExactMethod = 'auto' | 'vfx' | 'vfx-rescale' | 'spectral';

/** What is to be drawn besides the included items. `expectedSize` comes with a size above it, to check the rank by. */
export type Goal = Target | { expectedSize: number; k: number };

export interface Task {
  ground: Ground;
  /** To be worked around with the ground's own state, on pain of NO_SHORTCUT. */
  restriction: Restriction | null;
  goal: Goal;
  method: ExactMethod;
  count: number;
  needsProbabilities: boolean;
}

export interface Exact extends ExactSampler {
  logAlpha?: number;
  /** Of a DPP's slates, roughly. */
  meanSize?: number;
}

/** A rough state holds all its items' coordinates at once. */
const MOST_ROUGH = 50_000;

export function exactSampler(context: Context, task: Task): Exact {
  const { ground, method } = task;
  if (method !== 'auto') return samplerOf(context, task, method === 'spectral' ? 'spectral' : 'nystrom');
  if (ground.state && familyOf(ground.state) === 'spectral') return samplerOf(context, task, 'spectral');

  const kernel = new Kernel(context.similarity, ground.spec);
  const decomposing = spectralCost(kernel);
  if (!context.budget.affords(decomposing)) return samplerOf(context, task, 'nystrom');
  const draws = Math.max(task.count, ground.draws);
  if (decomposing > guessVfxCost(kernel, ground, typicalSize(task.goal), draws)) {
    try {
      const vfx = samplerOf(context, task, 'nystrom');
      if (vfx.cost * draws <= decomposing || !context.budget.affords(decomposing)) return vfx;
    } catch (error) {
      if (!(error instanceof DppError && error.code === 'too_expensive')) throw error;
    }
  }
  return samplerOf(context, task, 'spectral');
}

/** Before any plan exists: about a dozen trials a slate, on samples of k²/6 items. */
function guessVfxCost(kernel: Kernel, ground: Ground, k: number, draws: number): number {
  const trial = trialCost(Math.min(kernel.size, Math.max(k, (k * k) / 6)), kernel.width);
  return (ground.state ? 0 : leastNystromCost(kernel, { k, draws })) + 12 * trial * (draws + 1);
}

function samplerOf(context: Context, task: Task, family: Family): Exact {
  const { ground, goal, restriction } = task;
  const whole: Target = 'k' in goal ? { k: goal.k + (restriction?.included?.rows.length ?? 0) } : goal;
  const known = registered(context, ground, family, whole);
  // An expected size, and the α* of vfx-rescale, are solved for from the state's own estimate of the spectrum.
  const fixedSize = 'k' in goal && !('expectedSize' in goal) && task.method !== 'vfx-rescale';
  const rough = fixedSize && ground.key === null && (ground.spec.rows?.length ?? 0) <= MOST_ROUGH;
  const sampler = samplerOn(context, task, known ?? built(context, ground, family, whole, rough));
  // Poor landmarks can hide a low rank or heavy items in the residuals. Hardly any trial is then accepted.
  return known && sampler.cost === Infinity ? samplerOn(context, task, built(context, ground, family, whole)) : sampler;
}

function samplerOn(context: Context, task: Task, fitted: Fitted): Exact {
  const { goal, restriction } = task;
  const { logScale } = fitted.kernel.spec;
  // Flattening keeps likely slates right, and conditioning may single out unlikely ones.
  if (fitted.flattened && restriction && (restriction.included || 'expectedSize' in goal)) throw NO_SHORTCUT;
  const view = viewOf(context, task, fitted);
  let logAlpha: number;
  if ('expectedSize' in goal) {
    const { spectrum } = view;
    if (restriction && !resolves(spectrum, goal.k, context.similarity.margin)) throw NO_SHORTCUT;
    logAlpha = Math.log(alphaForSize(spectrum, goal.expectedSize)) - logScale;
    // On a grid of 2%, requests that include different items share a few plans.
    if (restriction?.included) logAlpha = Math.round(logAlpha * 50) / 50;
    if (fitted.flattened) return samplerOf(context, { ...task, goal: { logAlpha } }, familyOf(fitted.state));
  } else if ('k' in goal) {
    const sampler = view.sampler(goal);
    return sampler.alpha === undefined ? sampler : { ...sampler, logAlpha: Math.log(sampler.alpha) - logScale };
  } else {
    logAlpha = goal.logAlpha;
  }
  const alpha = Math.exp(logAlpha + logScale);
  const size = meanSize(fitted.state.spectrum, alpha);
  if (size > context.mostItems + 1) {
    throw tooExpensive(`With this alpha a slate has more than ${context.mostItems} items.`);
  }
  const sampler = view.sampler({ alpha });
  // α was solved for with the excluded items still there.
  if ('expectedSize' in goal && (sampler.lost ?? 0) > 0.03 * size) throw NO_SHORTCUT;
  return { ...sampler, logAlpha, meanSize: size };
}

function viewOf({ budget }: Context, task: Task, { kernel, state, key }: Fitted): View {
  return state.kind === 'nystrom'
    ? nystromView({ kernel, state, key }, task.restriction, task.method === 'vfx-rescale', budget)
    : spectralView({ kernel, state, key }, task.restriction, task.needsProbabilities, budget);
}
