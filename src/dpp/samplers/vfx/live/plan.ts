// DPP-VFX on a changed or filtered dataset, with the state and the tunings of the items that were prepared.
// docs/live-sampling.md says why it is exact.
import { meanSize, type ScaledSize } from '../../../numbers/spectrum.js';
import { type Problem, type Size, typicalSize } from '../../../problem.js';
import type { Plan } from '../../../strategy.js';
import { type Decline, isDecline } from '../../../work/decline.js';
import { MOST_LOST, onGrid, TOO_RESTRICTED } from '../../exact.js';
import { calibratedAlpha, conditionedAlpha } from '../alpha.js';
import { type Conditioning, conditioningFor } from '../conditioned.js';
import { massOf, thinned } from '../proposal.js';
import { restrictedPlan } from '../restricted.js';
import { type Tuning, tune, tuningName, vfxPlan } from '../tuning.js';
import { grownFor, TOO_DIFFERENT, UNRESOLVED, urnOf } from './base.js';
import { type Aim, type Fit, fit, ruleFor } from './fit.js';
import { originalKernel } from './kernels.js';
import type { Grown } from './tail-scores.js';
import type { GrownUrn } from './urn.js';

interface Fitted extends Fit {
  tuning: Tuning;
  urn: GrownUrn;
}

export function planLive(problem: Problem, rescale: boolean): Plan | Decline {
  const { size, restriction, budget } = problem;
  const included = restriction?.included?.rows.length ?? 0;
  const share = 'logAlpha' in size ? roughShare(problem) : 1;
  const whole: Size =
    'logAlpha' in size ? { logAlpha: size.logAlpha + Math.log(share) } : { k: typicalSize(size) + included };
  const grown = grownFor(problem, whole);
  if (!grown) return UNRESOLVED;
  const { kernel, state } = grown;
  const conditioning = conditioningFor(kernel, state, restriction, budget);
  if (conditioning && isDecline(conditioning)) return conditioning;

  let fitted: Fitted | Decline;
  if ('expectedSize' in size) fitted = fitToMeanSize(problem, grown, size.expectedSize, conditioning);
  else if ('k' in whole) fitted = fitTo(problem, grown, whole, null, rescale);
  else {
    const alpha = Math.exp((whole as { logAlpha: number }).logAlpha + kernel.spec.logScale);
    if (meanSize(state.spectrum, alpha) > problem.mostItems + 1) return TOO_DIFFERENT;
    fitted = fitTo(problem, grown, { alpha }, { boost: 1 / share });
  }
  if (isDecline(fitted)) return fitted;

  const { tuning, urn, boost, forecast } = fitted;
  const rule = ruleFor(tuning, urn, boost);
  const lost = restriction ? boost * massOf(urn, restriction.rows) : 0;
  if ('expectedSize' in size && restriction) {
    const excluded = conditioning ? boost * conditioning.excludedMass(urn, restriction.rows) : lost;
    if (excluded > MOST_LOST * size.expectedSize) return TOO_RESTRICTED;
  }
  // A trial ends only once enough proposals were kept.
  const testSeconds = problem.ground.base?.testSeconds ?? 0;
  if (restriction && urn.without(restriction.rows).keptShare(4, testSeconds, budget) === 0) return TOO_RESTRICTED;
  const around = restriction && { barred: restriction.rows, lost, conditioning };
  const plan = around
    ? restrictedPlan(kernel, state, { ...tuning, rule, forecast }, urn, around, budget)
    : vfxPlan(thinned(kernel, urn), rule, forecast, budget);
  if (isDecline(plan) || rule.kind === 'direct') return plan;
  plan.logAlpha = 'logAlpha' in size ? size.logAlpha : Math.log(rule.alpha * boost) - kernel.spec.logScale;
  if (!('k' in size)) plan.meanSize = rule.s;
  return plan;
}

/**
 * How many items there are for each prepared one. At this multiple of α the prepared items give slates of about the
 * same size, so its tuning fits best. It is rounded to a power of √2, so that filters and revisions share tunings.
 */
function roughShare({ ground, similarity: { items } }: Problem): number {
  const prepared = items.changes?.baseCount ?? items.vectors.count;
  return 2 ** (Math.round(2 * Math.log2(ground.shape.size / prepared)) / 2);
}

function fitTo(problem: Problem, grown: Grown, size: ScaledSize, aim: Aim, rescale = false): Fitted | Decline {
  const { budget, similarity } = problem;
  const { kernel, state, key } = grown;
  const name = `${key} ${tuningName(size, rescale)}`;
  const tuning = budget.remember(name, () =>
    tune(originalKernel(similarity, state.kernel), state, size, { rescale }, budget),
  );
  if (isDecline(tuning)) return tuning;
  const urn = urnOf(problem, grown, tuning.scores, name);
  const found = fit(problem, kernel, tuning, urn, aim, name);
  return isDecline(found) ? found : { tuning, urn, boost: found.boost, forecast: found.forecast };
}

function fitToMeanSize(problem: Problem, grown: Grown, size: number, given: Conditioning | null): Fitted | Decline {
  const { budget, similarity } = problem;
  const { state, key } = grown;
  const whole = size + (given?.count ?? 0);
  const alpha = calibratedAlpha({ kernel: originalKernel(similarity, state.kernel), state, key }, whole, budget);
  if (typeof alpha !== 'number') return TOO_DIFFERENT;
  const fitted = fitTo(problem, grown, { alpha }, { meanSize: whole });
  if (!given || isDecline(fitted)) return fitted;
  const conditioned = conditionedAlpha(state, given, alpha, size);
  if (typeof conditioned !== 'number') return conditioned;
  return fitTo(problem, grown, { alpha: Math.exp(onGrid(Math.log(conditioned))) }, { boost: fitted.boost });
}
