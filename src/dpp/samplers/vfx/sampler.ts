import type { Problem } from '../../problem.js';
import type { NystromState } from '../../state/nystrom/state.js';
import { type Decline, isDecline } from '../../work/decline.js';
import type { ExactSampler } from '../exact.js';
import type { KernelState } from '../states.js';
import { calibratedAlpha, conditionedAlpha } from './alpha.js';
import { conditioningFor } from './conditioned.js';
import { massOf, plainProposal, plainUrn } from './proposal.js';
import { restrictedPlan } from './restricted.js';
import { type Tuning, tune, tuningName, vfxPlan } from './tuning.js';

/** Draws from a Nyström state of exactly the ground set's items. */
export function vfxSampler(
  { restriction, budget }: Problem,
  on: KernelState<NystromState>,
  rescale: boolean,
): ExactSampler | Decline {
  const { kernel, state, key } = on;
  const conditioning = conditioningFor(kernel, state, restriction, budget);
  if (conditioning && isDecline(conditioning)) return conditioning;
  const count = conditioning?.count ?? 0;
  return {
    spectrum: () => conditioning?.spectrum() ?? state.spectrum,
    alphaFor(size) {
      const alpha = calibratedAlpha(on, size + count, budget);
      return conditioning && typeof alpha === 'number' ? conditionedAlpha(state, conditioning, alpha, size) : alpha;
    },
    plan(size) {
      // The tuning is that of the whole slate, so every choice of included items shares it.
      const whole = 'k' in size ? { k: size.k + count } : size;
      const name = key && `${key} ${tuningName(whole, rescale)}`;
      const tuning =
        (state.tuning as Tuning | undefined) ??
        budget.remember(name, () => tune(kernel, state, whole, { rescale }, budget));
      if (isDecline(tuning)) return tuning;
      const { scores, rule, forecast } = tuning;
      const urn = plainUrn(scores);
      const lost = restriction ? massOf(urn, restriction.barred) : 0;
      const plan = restriction
        ? restrictedPlan(kernel, state, tuning, urn, { barred: restriction.barred, lost, conditioning }, budget)
        : vfxPlan(plainProposal(kernel, scores), rule, forecast, budget);
      if (isDecline(plan)) return plan;
      const excluded = restriction && conditioning ? conditioning.excludedMass(urn, restriction.barred) : lost;
      return Object.assign(plan, { lost: excluded, alpha: rule.kind === 'poisson' ? rule.alpha : undefined });
    },
  };
}
