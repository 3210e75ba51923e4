import type { Kernel } from '../../kernel/kernel.js';
import { NO_SHORTCUT, type Restriction } from '../../kernel/restriction.js';
import { drawAlias } from '../../numbers/alias.js';
import type { Random } from '../../numbers/random.js';
import type { Sampler, Size, View } from '../../planner/strategy.js';
import { passCost } from '../../state/nystrom/basis.js';
import type { NystromState } from '../../state/nystrom/state.js';
import type { Budget } from '../../work/budget.js';
import { eigenCost, loopCost } from '../../work/cost.js';
import { logBoundOf } from './algorithm1.js';
import { Conditioning, logBoundFor } from './conditioned.js';
import { addToSample, massOf, type Proposal, plainProposal, type Sample, type Scores } from './proposal.js';
import { LEAST_ACCEPTANCE, pilot } from './rejection.js';
import { makePlan, type Plan, type Rule, sampleSizeOf, trialsOf, vfxSampler } from './tuning.js';
import { waterFill } from './water-fill.js';

export function nystromView(
  { kernel, state, key }: { kernel: Kernel; state: NystromState; key: string | null },
  restriction: Restriction | null,
  rescale: boolean,
  budget: Budget,
): View {
  const included = restriction?.included;
  const count = included?.rows.length ?? 0;
  const { landmarks, directions } = state.basis;
  if (included) budget.spend(kernel.cost(landmarks.length, count) + eigenCost(directions, 0), 'Including items');
  const conditioning = included ? new Conditioning(kernel, state, included) : null;
  return {
    get spectrum() {
      if (!conditioning) return state.spectrum;
      return { values: conditioning.projected((band) => state.bands[band].value), rest: state.spectrum.rest };
    },
    sampler(size: Size) {
      // The plan is that of the whole slate, so every choice of included items shares it.
      const whole = 'k' in size ? { k: size.k + count } : size;
      const name = 'k' in whole ? `${rescale ? 'rescaled ' : ''}k=${whole.k}` : `alpha=${whole.alpha}`;
      const plan =
        state.plan ??
        budget.remember(key && `${key} plan ${name}`, () => makePlan(kernel, state, whole, { rescale }, budget));
      const lost = restriction ? massOf(plan.scores, restriction.barred) : 0;
      const sampler = restriction
        ? restrictedSampler(kernel, state, plan, restriction.barred, conditioning, budget)
        : vfxSampler(plainProposal(kernel, plan.scores), plan.rule, plan.forecast, budget);
      return { ...sampler, lost, alpha: plan.rule.kind === 'poisson' ? plan.rule.alpha : undefined };
    },
  };
}

function restrictedSampler(
  kernel: Kernel,
  state: NystromState,
  plan: Plan,
  barred: Set<number>,
  conditioning: Conditioning | null,
  budget: Budget,
): Sampler {
  const { scores, forecast, ceiling } = plan;
  const lost = massOf(scores, barred);
  const total = plan.rule.kind === 'direct' ? plan.rule.k : plan.rule.s;
  // A flattened kernel is right about likely slates only, and without a heavy item none is.
  if (lost > (kernel.spec.pivots ? Math.min(0.25, 0.9 * total) : 0.9 * total)) throw NO_SHORTCUT;

  const proposal = thinned(conditioning?.kernel ?? kernel, scores, barred, conditioning?.reductions(scores.metric));
  // With good landmarks a score is about an inclusion probability, so most slates had none of these items anyway.
  if (!conditioning && lost < 0.25 && forecast.acceptance > 0.2 * ceiling) {
    return vfxSampler(proposal, plan.rule, forecast, budget);
  }
  let { rule } = plan;
  let { trialCost } = forecast;
  if (conditioning) {
    const { landmarks, directions } = state.basis;
    budget.spend(loopCost(40 * sampleSizeOf(rule) * (rule.k ?? 1)), 'Including items');
    rule = conditionedRule(state, plan, conditioning);
    trialCost += passCost(conditioning.kernel, 1.3 * sampleSizeOf(rule), landmarks.length, directions);
  }
  const tried = pilot(trialsOf(proposal, rule), trialCost, budget);
  if (tried.acceptance < Math.max(LEAST_ACCEPTANCE, forecast.acceptance / 30)) throw NO_SHORTCUT;
  return vfxSampler(proposal, rule, tried, budget);
}

/** The inverse of G' is that of G with the included directions projected out, and the bound follows from it. */
function conditionedRule(state: NystromState, { rule, scores }: Plan, conditioning: Conditioning): Rule {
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
