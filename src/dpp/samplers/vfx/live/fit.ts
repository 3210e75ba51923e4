// How a tuning of the prepared items fares on other items. It decides speed and the size of α, never exactness.
import type { Kernel } from '../../../kernel/kernel.js';
import { sum } from '../../../numbers/arrays.js';
import type { Problem } from '../../../problem.js';
import { trialCost } from '../../../work/cost.js';
import type { Decline } from '../../../work/decline.js';
import { calibrate } from '../calibration.js';
import { thinned } from '../proposal.js';
import { confirm, type Forecast, LEAST_ACCEPTANCE } from '../rejection.js';
import { type Rule, sampleSizeOf, type Tuning, trialsOf } from '../tuning.js';
import { TOO_DIFFERENT } from './base.js';
import { checkpointOf, removedMasses, urnAt } from './checkpoint.js';
import { type GrownUrn, LEAST_SHARE, PROPOSAL_SECONDS } from './urn.js';

/** Algorithm 1 draws from DPP(boost · αL) for the tuning's α. An aim fixes the boost, or the mean size to reach. */
export type Aim = { boost: number } | { meanSize: number } | null;

export interface Fit {
  boost: number;
  forecast: Forecast;
}

/** The score that may be added, and removed, after a checkpoint: as a share of a mean size, and otherwise in all. */
const SIZE_TOLERANCE = 0.004;
const TOLERANCE = 0.15;
/** An acceptance this far below the prepared items' is not worth having. */
const WORST_FALL = 1 / 100;

/** Proposing `boost` times as densely multiplies the weight of a slate T by `boost^|T|`, as a larger α does. */
export function ruleFor({ rule, scores }: Tuning, urn: GrownUrn, boost: number): Rule {
  return rule.kind === 'direct' ? rule : { ...rule, intensity: (boost * urn.total) / scores.total };
}

/** `name` names the tuning in the cache. */
export function fit(
  problem: Problem,
  kernel: Kernel,
  tuning: Tuning,
  urn: GrownUrn,
  aim: Aim,
  name: string,
): Fit | Decline {
  const { budget, ground, similarity } = problem;
  const { changes } = similarity.items;
  if (!Number.isFinite(urn.total)) return TOO_DIFFERENT;
  const sized = aim !== null && 'meanSize' in aim;
  const purpose = aim === null ? name : `${name} ${sized ? `size ${aim.meanSize}` : `boost ${aim.boost}`}`;
  const tryOn = (proposals: GrownUrn): Fit | Decline => tryOut(problem, kernel, tuning, proposals, aim);
  // A filter's pilot is a trial or two, which is not worth a memo.
  if (ground.base?.filtered || !changes) {
    return budget.remember(sized && ground.key ? `${ground.key} fit ${purpose}` : null, () => tryOn(urn));
  }

  const removed = removedMasses(urn, changes, name, budget);
  const present = urn.total - sum(removed);
  if (!(present > LEAST_SHARE * urn.total)) return TOO_DIFFERENT;
  // Poor landmarks can give a low score to an item that most slates need.
  const efficiency = Math.min(1, (2 * tuning.forecast.acceptance) / tuning.ceiling);
  const allowed = (TOLERANCE * efficiency * present) / Math.max(1, tuning.scores.total);
  const checkpoint = checkpointOf(urn, changes, removed, sized ? Math.min(allowed, SIZE_TOLERANCE * present) : allowed);
  const boost = aim && 'boost' in aim ? aim.boost : 1;
  if (checkpoint.key === null && boost === 1) return { boost, forecast: tuning.forecast };
  const key = `${checkpoint.key ?? ''}${purpose} fit`;
  return budget.remember(key, () => tryOn(urnAt(checkpoint, urn, changes, budget)));
}

function tryOut(problem: Problem, kernel: Kernel, tuning: Tuning, urn: GrownUrn, aim: Aim): Fit | Decline {
  const { budget, ground } = problem;
  const { rule, scores, forecast } = tuning;
  const testSeconds = ground.base?.testSeconds ?? 0;
  const share = urn.keptShare(rule.kind === 'direct' ? 16 : 400, testSeconds, budget);
  if (share === 0) return TOO_DIFFERENT;
  const proposal = thinned(kernel, urn);
  /** The boost under which a sample is as large as it was for the prepared items. */
  const even = scores.total / (share * urn.total);
  const costAt = (boost: number): number => {
    const t = sampleSizeOf(rule) * (rule.kind === 'direct' ? 1 : boost / even);
    return trialCost(Math.min(t, scores.values.length), kernel.width) + (t / share) * (PROPOSAL_SECONDS + testSeconds);
  };
  const tooDense = (boost: number): boolean => (boost / even - 1) * scores.total > scores.total / 2 + 8;

  let boost: number | Decline = aim && 'boost' in aim ? aim.boost : even;
  if (aim && 'meanSize' in aim) {
    const designAt = (tried: number) => {
      const boosted = ruleFor(tuning, urn, tried);
      if (boosted.kind === 'direct' || tooDense(tried)) return TOO_DIFFERENT;
      return { proposal, rule: boosted, trialCost: costAt(tried) };
    };
    boost = calibrate(designAt, even, aim.meanSize, budget);
  }
  if (typeof boost !== 'number' || tooDense(boost)) return TOO_DIFFERENT;
  const trials = trialsOf(proposal, ruleFor(tuning, urn, boost));
  const tried = confirm(trials, { trialCost: costAt(boost), acceptance: forecast.acceptance }, budget);
  const poor = tried.acceptance < Math.max(LEAST_ACCEPTANCE, WORST_FALL * forecast.acceptance);
  return poor ? TOO_DIFFERENT : { boost, forecast: tried };
}
