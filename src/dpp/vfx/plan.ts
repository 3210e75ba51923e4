import type { Budget } from '../budget.js';
import { eigenCost, loopCost, projectionCost } from '../cost.js';
import type { Kernel } from '../kernel/kernel.js';
import { type NystromState, ridgeMetric } from '../nystrom/state.js';
import type { Sampler, Size } from '../sampler.js';
import { alphaForSize, meanSize } from '../spectrum.js';
import { type Algorithm1, algorithm1, chooseOversampling, logBoundOf, meanSampleSize } from './algorithm1.js';
import { type Direct, direct } from './direct.js';
import { type Proposal, plainProposal, type Scores, tabulateScores } from './proposal.js';
import { drawByRejection, type Forecast, LEAST_ACCEPTANCE, pilot, type Trials } from './rejection.js';
import { chooseSampleSize, tangentAt, waterFill } from './water-fill.js';

export type Rule = ({ kind: 'direct' } & Direct) | ({ kind: 'poisson'; k?: number } & Algorithm1);

/** What one k or one α needs. Given its plan, a draw never touches all the items. */
export interface Plan {
  rule: Rule;
  scores: Scores;
  forecast: Forecast;
  /** The acceptance if the landmarks missed nothing of note. */
  ceiling: number;
}

export function trialsOf(proposal: Proposal, rule: Rule): Trials {
  return rule.kind === 'direct' ? direct(proposal, rule) : algorithm1(proposal, rule, rule.k);
}

/** With `rescale`, a k-DPP is drawn as in the paper: from DPP(α*L), until the size is k. */
export function makePlan(kernel: Kernel, state: NystromState, size: Size, rescale: boolean, budget: Budget): Plan {
  if ('alpha' in size) return planPoisson(kernel, state, size.alpha, undefined, budget);
  const { k } = size;
  if (rescale) return planPoisson(kernel, state, alphaForSize(state.spectrum, k + 1 / (2 * k + 6)), k, budget);

  budget.spend(loopCost(1000 + k * Math.min(20 * k * k, 50_000)), 'Planning');
  const { t, trialCost, ceiling } = chooseSampleSize(kernel, state.spectrum, k);
  budget.require(trialCost / ceiling, `An exact slate of ${k} items`);
  const { metric, logBound } = tangentAt(state, waterFill(state.spectrum, t), k);
  const scores = tabulateScores(kernel, state, metric, budget);
  return piloted(kernel, { kind: 'direct', k, t, logBound }, scores, trialCost, ceiling, budget);
}

function planPoisson(kernel: Kernel, state: NystromState, alpha: number, k: number | undefined, budget: Budget): Plan {
  const s = meanSize(state.spectrum, alpha);
  const { oversampling, trialCost, ceiling } = chooseOversampling(kernel, s);
  budget.require(trialCost / ceiling, `An exact slate of about ${Number(s.toPrecision(2))} items`);
  const logBound = logBoundOf(state.spectrum.values.map((value) => alpha * value));
  const scores = tabulateScores(kernel, state, ridgeMetric(state, alpha), budget);
  return piloted(kernel, { kind: 'poisson', alpha, s, oversampling, logBound, k }, scores, trialCost, ceiling, budget);
}

function piloted(kernel: Kernel, rule: Rule, scores: Scores, trialCost: number, ceiling: number, budget: Budget): Plan {
  return { rule, scores, ceiling, forecast: pilot(trialsOf(plainProposal(kernel, scores), rule), trialCost, budget) };
}

/** The mean number of items in an intermediate sample. */
export function sampleSizeOf(rule: Rule): number {
  return rule.kind === 'direct' ? rule.t : meanSampleSize(rule.s, rule.oversampling);
}

export function vfxSampler(proposal: Proposal, rule: Rule, forecast: Forecast, budget: Budget): Sampler {
  const trials = trialsOf(proposal, rule);
  const items = rule.kind === 'direct' ? rule.k : rule.s;
  const rescaled = rule.kind === 'poisson' && rule.k !== undefined;
  const finish =
    eigenCost(Math.min(sampleSizeOf(rule), proposal.kernel.size), items) + projectionCost(items, 10 * items);
  const tries = forecast.acceptance < LEAST_ACCEPTANCE ? Infinity : 1 / forecast.acceptance;
  return {
    method: rescaled ? 'vfx-rescale' : 'vfx',
    cost: forecast.trialCost * tries + finish * (rescaled ? 2.5 * Math.sqrt(items) : 1),
    draw: (random) => drawByRejection(trials, forecast, budget, random),
  };
}
