import type { Kernel } from '../../kernel/kernel.js';
import { drawAlias } from '../../numbers/alias.js';
import type { Random } from '../../numbers/random.js';
import type { Problem } from '../../problem.js';
import { passCost } from '../../state/nystrom/basis.js';
import type { NystromState } from '../../state/nystrom/state.js';
import type { Plan } from '../../strategy.js';
import type { Budget } from '../../work/budget.js';
import { eigenCost, loopCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { type ExactSampler, TOO_RESTRICTED } from '../exact.js';
import type { KernelState } from '../states.js';
import { logBoundOf } from './algorithm1.js';
import { Conditioning, canCondition, logBoundFor } from './conditioned.js';
import { addToSample, massOf, type Proposal, plainProposal, type Sample, type Scores } from './proposal.js';
import { LEAST_ACCEPTANCE, pilot } from './rejection.js';
import { type Rule, sampleSizeOf, type Tuning, trialsOf, tune, vfxPlan } from './tuning.js';
import { waterFill } from './water-fill.js';

/** Draws from a Nyström state. Included and excluded items only thin its proposals, so nothing passes over the items. */
export function vfxSampler(
  { restriction, budget }: Problem,
  { kernel, state, key }: KernelState<NystromState>,
  rescale: boolean,
): ExactSampler | Decline {
  const included = restriction?.included;
  const count = included?.rows.length ?? 0;
  const { landmarks, directions } = state.basis;
  if (included) budget.spend(kernel.cost(landmarks.length, count) + eigenCost(directions, 0), 'Including items');
  if (included && !canCondition(kernel, included)) return TOO_RESTRICTED;
  const conditioning = included ? new Conditioning(kernel, state, included) : null;
  return {
    spectrum() {
      if (!conditioning) return state.spectrum;
      return { values: conditioning.projected((band) => state.bands[band].value), rest: state.spectrum.rest };
    },
    plan(size) {
      // The tuning is that of the whole slate, so every choice of included items shares it.
      const whole = 'k' in size ? { k: size.k + count } : size;
      const name = 'k' in whole ? `${rescale ? 'rescaled ' : ''}k=${whole.k}` : `alpha=${whole.alpha}`;
      const tuning =
        (state.tuning as Tuning | undefined) ??
        budget.remember(key && `${key} tuning ${name}`, () => tune(kernel, state, whole, { rescale }, budget));
      if (isDecline(tuning)) return tuning;
      const { scores, rule, forecast } = tuning;
      const plan = restriction
        ? restrictedPlan(kernel, state, tuning, restriction.barred, conditioning, budget)
        : vfxPlan(plainProposal(kernel, scores), rule, forecast, budget);
      if (isDecline(plan)) return plan;
      const lost = restriction ? massOf(scores, restriction.barred) : 0;
      return Object.assign(plan, { lost, alpha: rule.kind === 'poisson' ? rule.alpha : undefined });
    },
  };
}

function restrictedPlan(
  kernel: Kernel,
  state: NystromState,
  tuning: Tuning,
  barred: Set<number>,
  conditioning: Conditioning | null,
  budget: Budget,
): Plan | Decline {
  const { scores, forecast, ceiling } = tuning;
  const lost = massOf(scores, barred);
  const total = tuning.rule.kind === 'direct' ? tuning.rule.k : tuning.rule.s;
  // Capping heavy directions keeps only the likely slates right, and a slate without a heavy item is unlikely.
  if (lost > (kernel.spec.pivots ? Math.min(0.25, 0.9 * total) : 0.9 * total)) return TOO_RESTRICTED;

  const reductions = conditioning?.reductions(scores.metric);
  if (reductions === null) return TOO_RESTRICTED;
  const proposal = thinned(conditioning?.kernel ?? kernel, scores, barred, reductions);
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
  const tried = pilot(trialsOf(proposal, rule), trialCost, budget);
  if (tried.acceptance < Math.max(LEAST_ACCEPTANCE, forecast.acceptance / 30)) return TOO_RESTRICTED;
  return vfxPlan(proposal, rule, tried, budget);
}

/** The inverse of G' is that of G with the included directions projected out, and the bound follows from it. */
function conditionedRule(state: NystromState, { rule, scores }: Tuning, conditioning: Conditioning): Rule {
  const { bands, top } = scores.metric;
  const count = conditioning.kernel.spec.pivots?.rows.length ?? 0;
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

/** Drops barred items, and keeps any other with the share of its score that conditioning leaves. */
function thinned(
  kernel: Kernel,
  { table, values }: Scores,
  barred: Set<number>,
  reductionsOf?: (positions: Int32Array) => Float64Array,
): Proposal {
  return {
    kernel,
    add(sample: Sample, count: number, random: Random): number {
      const drawn: number[] = [];
      for (let i = 0; i < count; i++) {
        const position = drawAlias(table, random);
        if (!barred.has(position)) drawn.push(position);
      }
      const reductions = reductionsOf?.(Int32Array.from(drawn));
      let added = 0;
      drawn.forEach((position, i) => {
        const score = values[position] - (reductions?.[i] ?? 0);
        if (reductions && random() * values[position] >= score) return;
        addToSample(sample, position, score);
        added++;
      });
      return added;
    },
  };
}
