// Chooses among the exact samplers.
import { DppError } from '../errors.js';
import { tooExpensive } from './budget.js';
import { spectralCost } from './build.js';
import { trialCost } from './cost.js';
import { built, type Family, type Fitted, familyOf, type Ground, registered, type Target, typicalSize } from './fit.js';
import { Kernel } from './kernel/kernel.js';
import { leastNystromCost } from './nystrom/landmarks.js';
import type { Context, Sampler, Size } from './sampler.js';
import { spectralSampler } from './spectral/sampler.js';
import { alphaForSize, meanSize } from './spectrum.js';
import { makePlan, vfxSampler } from './vfx/plan.js';
import { plainProposal } from './vfx/proposal.js';

export type ExactMethod = 'auto' | 'vfx' | 'vfx-rescale' | 'spectral';

/** `expectedSize` comes with the size that the state must resolve, which is not below it. */
export type Goal = Target | { expectedSize: number; k: number };

export interface Exact extends Sampler {
  logAlpha?: number;
}

export function exactSampler(context: Context, ground: Ground, goal: Goal, method: ExactMethod, count: number): Exact {
  const using = (family: Family): Exact => samplerOf(context, ground, goal, family, method === 'vfx-rescale');
  if (method !== 'auto') return using(method === 'spectral' ? 'spectral' : 'nystrom');
  if (ground.state && familyOf(ground.state) === 'spectral') return using('spectral');

  const kernel = new Kernel(context.similarity, ground.spec);
  const decomposing = spectralCost(kernel);
  if (!context.budget.affords(decomposing)) return using('nystrom');
  const draws = Math.max(count, ground.draws);
  if (decomposing <= guessVfxCost(kernel, ground, typicalSize(goal), draws)) return using('spectral');
  try {
    const vfx = using('nystrom');
    if (vfx.cost * draws <= decomposing || !context.budget.affords(decomposing)) return vfx;
  } catch (error) {
    if (!(error instanceof DppError && error.code === 'too_expensive')) throw error;
  }
  return using('spectral');
}

/** Before any plan exists: about a dozen trials a slate, on samples of k²/6 items. */
function guessVfxCost(kernel: Kernel, ground: Ground, k: number, draws: number): number {
  const trial = trialCost(Math.min(kernel.size, Math.max(k, (k * k) / 6)), kernel.width);
  return (ground.state ? 0 : leastNystromCost(kernel, { k, draws })) + 12 * trial * (draws + 1);
}

function samplerOf(context: Context, ground: Ground, goal: Goal, family: Family, rescale: boolean): Exact {
  const known = registered(context, ground, family, goal);
  const fitted = known ?? built(context, ground, family, goal);
  if ('expectedSize' in goal) {
    const alpha = alphaForSize(fitted.state.spectrum, goal.expectedSize);
    const logAlpha = Math.log(alpha) - fitted.kernel.spec.logScale;
    if (fitted.flattened) return samplerOf(context, ground, { logAlpha }, family, rescale);
    return samplerOn(context, fitted, { logAlpha }, rescale);
  }
  const sampler = samplerOn(context, fitted, goal, rescale);
  // Poor landmarks can hide a low rank or heavy items in the residuals. Hardly any trial is then accepted.
  if (known && sampler.cost === Infinity)
    return samplerOn(context, built(context, ground, family, goal), goal, rescale);
  return sampler;
}

function samplerOn(context: Context, { kernel, state, key }: Fitted, target: Target, rescale: boolean): Exact {
  const { budget, mostItems } = context;
  const size: Size = 'k' in target ? target : { alpha: Math.exp(target.logAlpha + kernel.spec.logScale) };
  if ('alpha' in size && meanSize(state.spectrum, size.alpha) > mostItems + 1) {
    throw tooExpensive(`With this alpha a slate has more than ${mostItems} items.`);
  }
  const logAlpha = 'logAlpha' in target ? target.logAlpha : undefined;
  if (state.kind !== 'nystrom') return { ...spectralSampler(kernel, state, size, key, budget), logAlpha };

  const name = 'k' in size ? `${rescale ? 'rescaled ' : ''}k=${size.k}` : `alpha=${size.alpha}`;
  const { rule, scores, forecast } = budget.remember(key && `${key} plan ${name}`, () =>
    makePlan(kernel, state, size, rescale, budget),
  );
  return {
    ...vfxSampler(plainProposal(kernel, scores), rule, forecast, budget),
    logAlpha: logAlpha ?? (rule.kind === 'poisson' ? Math.log(rule.alpha) - kernel.spec.logScale : undefined),
  };
}
