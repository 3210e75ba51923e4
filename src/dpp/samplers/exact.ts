// The steps that the exact strategies share: get a state, turn an expected size into α, and plan on the state.
import { tooManyItems } from '../kernel/flatten.js';
import { alphaForSize, meanSize, resolves, type ScaledSize, type Spectrum } from '../numbers/spectrum.js';
import { type Problem, type Size, typicalSize } from '../problem.js';
import type { Builder, State } from '../state/build.js';
import type { Plan } from '../strategy.js';
import { type Decline, isDecline } from '../work/decline.js';
import { checkedState, type KernelState, preparedState } from './states.js';

/** An exact algorithm on one state and restriction, before the size is settled. */
export interface ExactSampler {
  /** Of the kernel conditioned on the included items. */
  spectrum(): Spectrum;
  /** The α of a mean size, where `spectrum` is not accurate enough to give it. */
  alphaFor?(expectedSize: number): number | Decline;
  plan(size: ScaledSize): ExactPlan | Decline;
}

export interface ExactPlan extends Plan {
  /** The α, for the kernel as it is scaled, that a k-DPP is drawn through. */
  alpha?: number;
  /** About how many items the excluded ones take from a slate's mean size. */
  lost?: number;
}

export interface ExactAlgorithm<S extends State> {
  builder: Builder<S>;
  /** The state may be a rough one: see `Workload`. */
  rough?: boolean;
  samplerOn(problem: Problem, state: KernelState<S>): ExactSampler | Decline;
}

/** The reason of a strategy that works around a restriction with an existing state, when that would go badly. */
export const TOO_RESTRICTED: Decline = { reason: 'The included or excluded items change the kernel too much.' };

/** The share of a mean size that excluded items may take before α must be found without them. */
export const MOST_LOST = 0.015;

/** On a grid of 2%, requests that include different items share a few cache entries. */
export function onGrid(logAlpha: number): number {
  return Math.round(logAlpha * 50) / 50;
}

export function planExact<S extends State>(problem: Problem, algorithm: ExactAlgorithm<S>): Plan | Decline {
  const { size, restriction } = problem;
  // The state is that of the unrestricted kernel, so it must resolve the whole slate.
  const whole: Size = 'logAlpha' in size ? size : { k: typicalSize(size) + (restriction?.included?.rows.length ?? 0) };
  const prepared = preparedState(problem, algorithm.builder, whole);
  const plan = prepared && planOn(problem, algorithm, prepared);
  // Poor landmarks can hide a low rank or heavy items in the residuals. Hardly any trial is then accepted.
  // A mean size is then out of reach too.
  const doubtful = plan && (isDecline(plan) ? 'expectedSize' in size && plan.tooExpensive : plan.perSlate === Infinity);
  if (plan && !doubtful) return plan;
  const state = checkedState(problem, algorithm.builder, whole, algorithm.rough);
  return isDecline(state) ? state : planOn(problem, algorithm, state);
}

function planOn<S extends State>(problem: Problem, algorithm: ExactAlgorithm<S>, on: KernelState<S>): Plan | Decline {
  const { size, restriction, similarity, mostItems } = problem;
  const { logScale } = on.kernel.spec;
  // Flattening keeps likely slates right, and conditioning may single out unlikely ones.
  if (on.flattened && restriction && (restriction.included || 'expectedSize' in size)) return TOO_RESTRICTED;
  const sampler = algorithm.samplerOn(problem, on);
  if (isDecline(sampler)) return sampler;
  if ('k' in size) {
    const plan = sampler.plan(size);
    return isDecline(plan) || plan.alpha === undefined ? plan : { ...plan, logAlpha: Math.log(plan.alpha) - logScale };
  }

  let logAlpha: number;
  if ('logAlpha' in size) logAlpha = size.logAlpha;
  else {
    const spectrum = sampler.spectrum();
    if (restriction && !resolves(spectrum, typicalSize(size), similarity.margin)) return TOO_RESTRICTED;
    const found = sampler.alphaFor?.(size.expectedSize) ?? alphaForSize(spectrum, size.expectedSize);
    if (typeof found !== 'number') return found;
    logAlpha = Math.log(found) - logScale;
    if (restriction?.included) logAlpha = onGrid(logAlpha);
    // The caps were set for a k, and α needs its own.
    if (on.flattened) return planExact({ ...problem, size: { logAlpha } }, algorithm);
  }
  const alpha = Math.exp(logAlpha + logScale);
  const mean = meanSize(on.state.spectrum, alpha);
  if (mean > mostItems + 1) return tooManyItems(mostItems);
  const plan = sampler.plan({ alpha });
  if (isDecline(plan)) return plan;
  // α was solved for with the excluded items still there.
  if ('expectedSize' in size && (plan.lost ?? 0) > MOST_LOST * mean) return TOO_RESTRICTED;
  return { ...plan, logAlpha, meanSize: mean };
}
