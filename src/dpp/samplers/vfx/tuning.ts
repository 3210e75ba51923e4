import type { Kernel } from '../../kernel/kernel.js';
import { alphaForSize, meanSize, type ScaledSize } from '../../numbers/spectrum.js';
import { type Metric, type NystromState, ridgeMetric } from '../../state/nystrom/state.js';
import type { Plan } from '../../strategy.js';
import type { Budget } from '../../work/budget.js';
import { eigenCost, loopCost, projectionCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { type Algorithm1, algorithm1, chooseOversampling, logBoundOf, meanSampleSize } from './algorithm1.js';
import { type Direct, direct } from './direct.js';
import { type Proposal, plainProposal, type Scores, tabulateScores } from './proposal.js';
import { drawByRejection, type Forecast, LEAST_ACCEPTANCE, pilot, type Trials } from './rejection.js';
import { chooseSampleSize, tangentAt, waterFill } from './water-fill.js';

export type Rule = ({ kind: 'direct' } & Direct) | ({ kind: 'poisson'; k?: number } & Algorithm1);

/** What one k or one α needs. Given this, a draw never touches all the items. */
export interface Tuning {
  rule: Rule;
  scores: Scores;
  forecast: Forecast;
  /** The acceptance if the landmarks missed nothing of note. */
  ceiling: number;
}

export function tuningName(size: ScaledSize, rescale: boolean): string {
  return 'k' in size ? `tuning ${rescale ? 'rescaled ' : ''}k=${size.k}` : `tuning alpha=${size.alpha}`;
}

export function trialsOf(proposal: Proposal, rule: Rule): Trials {
  return rule.kind === 'direct' ? direct(proposal, rule) : algorithm1(proposal, rule, rule.k);
}

interface TuningOptions {
  /** Draw a k-DPP as the paper does: from DPP(α*L), until the size is k. */
  rescale?: boolean;
  /** Pilot trials to run at least, time allowing. */
  pilots?: number;
}

interface Design<R extends Rule = Rule> {
  rule: R;
  metric: Metric;
  trialCost: number;
  ceiling: number;
}

export function tune(
  kernel: Kernel,
  state: NystromState,
  size: ScaledSize,
  options: TuningOptions,
  budget: Budget,
): Tuning | Decline {
  let design: Design | Decline;
  if ('alpha' in size) design = designPoisson(kernel, state, size.alpha, undefined, budget);
  else if (!options.rescale) design = designDirect(kernel, state, size.k, budget);
  else
    design = designPoisson(kernel, state, alphaForSize(state.spectrum, size.k + 1 / (2 * size.k + 6)), size.k, budget);
  if (isDecline(design)) return design;
  const { rule, metric, trialCost, ceiling } = design;
  const scores = tabulateScores(kernel, state, metric, budget);
  const forecast = pilot(trialsOf(plainProposal(kernel, scores), rule), trialCost, budget, options.pilots);
  return { rule, scores, ceiling, forecast };
}

/** Two pilot trials, and a slate at the best acceptance. */
const leastCost = (trialCost: number, ceiling: number): number => trialCost * (2 + 1 / ceiling);

function designDirect(kernel: Kernel, state: NystromState, k: number, budget: Budget): Design | Decline {
  budget.spend(loopCost(1000 + k * Math.min(20 * k * k, 50_000)), 'Planning');
  const { t, trialCost, ceiling } = chooseSampleSize(kernel, state.spectrum, k);
  const decline = budget.check(leastCost(trialCost, ceiling), `An exact slate of ${k} items`);
  if (decline) return decline;
  const { metric, logBound } = tangentAt(state, waterFill(state.spectrum, t), k);
  return { rule: { kind: 'direct', k, t, logBound }, metric, trialCost, ceiling };
}

export function designPoisson(
  kernel: Kernel,
  state: NystromState,
  alpha: number,
  k: number | undefined,
  budget: Budget,
): Design<Rule & { kind: 'poisson' }> | Decline {
  const s = meanSize(state.spectrum, alpha);
  const { oversampling, trialCost, ceiling } = chooseOversampling(kernel, s);
  const decline = budget.check(
    leastCost(trialCost, ceiling),
    `An exact slate of about ${Number(s.toPrecision(2))} items`,
  );
  if (decline) return decline;
  const logBound = logBoundOf(state.spectrum.values.map((value) => alpha * value));
  const rule = { kind: 'poisson' as const, alpha, s, oversampling, logBound, k };
  return { rule, metric: ridgeMetric(state, alpha), trialCost, ceiling };
}

/** The mean number of items in an intermediate sample. */
export function sampleSizeOf(rule: Rule): number {
  return rule.kind === 'direct' ? rule.t : meanSampleSize(rule.s, rule.oversampling);
}

export function vfxPlan(proposal: Proposal, rule: Rule, forecast: Forecast, budget: Budget): Plan {
  const trials = trialsOf(proposal, rule);
  const items = rule.kind === 'direct' ? rule.k : rule.s;
  const rescaled = rule.kind === 'poisson' && rule.k !== undefined;
  const finish =
    eigenCost(Math.min(sampleSizeOf(rule), proposal.kernel.size), items) + projectionCost(items, 10 * items);
  const tries = forecast.acceptance < LEAST_ACCEPTANCE ? Infinity : 1 / forecast.acceptance;
  return {
    method: rescaled ? 'vfx-rescale' : 'vfx',
    exact: true,
    perSlate: forecast.trialCost * tries + finish * (rescaled ? 2.5 * Math.sqrt(items) : 1),
    draw: (random) => drawByRejection(trials, forecast, budget, random),
  };
}
