// Included and excluded items only thin a Nyström state's proposals, so nothing passes over the items.
import type { Kernel } from '../../kernel/kernel.js';
import { passCost } from '../../state/nystrom/basis.js';
import type { NystromState } from '../../state/nystrom/state.js';
import type { Plan } from '../../strategy.js';
import type { Budget } from '../../work/budget.js';
import { loopCost } from '../../work/cost.js';
import type { Decline } from '../../work/decline.js';
import { TOO_RESTRICTED } from '../exact.js';
import { logBoundOf } from './algorithm1.js';
import { type Conditioning, logBoundFor } from './conditioned.js';
import { thinned, type Urn, without } from './proposal.js';
import { confirm, LEAST_ACCEPTANCE } from './rejection.js';
import { type Rule, sampleSizeOf, type Tuning, trialsOf, vfxPlan } from './tuning.js';
import { waterFill } from './water-fill.js';

export interface Restricted {
  /** Positions that may not be drawn, and their score, on the scale on which the ground set has the slate's size. */
  barred: Set<number>;
  lost: number;
  conditioning: Conditioning | null;
}

export function restrictedPlan(
  kernel: Kernel,
  state: NystromState,
  tuning: Tuning,
  urn: Urn,
  { barred, lost, conditioning }: Restricted,
  budget: Budget,
): Plan | Decline {
  const { scores, forecast, ceiling } = tuning;
  // Capping heavy directions keeps only the likely slates right, and a slate without a heavy item is unlikely.
  if (lost > Math.min(kernel.spec.pivots ? 0.25 : Infinity, 0.9 * scores.total)) return TOO_RESTRICTED;

  const reductions = conditioning?.reductions(scores.metric);
  if (reductions === null) return TOO_RESTRICTED;
  const proposal = thinned(conditioning?.kernel ?? kernel, without(urn, barred), reductions);
  // With good landmarks a score is about an inclusion probability, so most slates had none of these items anyway.
  if (!conditioning && lost < 0.25 && forecast.acceptance > 0.2 * ceiling) {
    return vfxPlan(proposal, tuning.rule, forecast, budget);
  }
  let { rule } = tuning;
  let { trialCost } = forecast;
  if (conditioning) {
    const { landmarks, directions } = state.basis;
    budget.spend(loopCost(40 * sampleSizeOf(rule) * (rule.k ?? 1)), 'Including items');
    rule = conditionedRule(state, tuning, conditioning);
    trialCost += passCost(conditioning.kernel, 1.3 * sampleSizeOf(rule), landmarks.length, directions);
  }
  const tried = confirm(trialsOf(proposal, rule), { trialCost, acceptance: forecast.acceptance }, budget);
  if (tried.acceptance < Math.max(LEAST_ACCEPTANCE, forecast.acceptance / 30)) return TOO_RESTRICTED;
  return vfxPlan(proposal, rule, tried, budget);
}

/** The inverse of G' is that of G with the included directions projected out, and the bound follows from it. */
function conditionedRule(state: NystromState, { rule, scores }: Tuning, conditioning: Conditioning): Rule {
  const { bands, top } = scores.metric;
  const { count } = conditioning;
  const excess = conditioning.projected((band) => 1 / bands[band] - 1 / top);
  if (rule.kind === 'poisson') {
    const logBound = logBoundOf(excess.map((value) => top * value));
    return { ...rule, logBound, k: rule.k === undefined ? undefined : rule.k - count };
  }
  const { t } = rule;
  const k = rule.k - count;
  const padded = new Float64Array(t);
  padded.set(excess.subarray(0, t));
  const level = waterFill(state.spectrum, t)[t - 1];
  const gains = padded.map((value) => 1 / (value + 1 / top));
  return {
    ...rule,
    k,
    logBound: logBoundFor(
      gains,
      padded.map((value) => value + level),
      k,
    ),
  };
}
