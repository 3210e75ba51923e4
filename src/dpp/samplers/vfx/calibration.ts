// The α at which DPP(αL) has a given mean size. A Nyström state only bounds that size from above, so it is measured.
// A sample σ of Algorithm 1 has the weight `det(I + bL̃) · e^{−t/q}` under DPP(bαL), for every b, and then gives a slate
// of mean size `tr bL̃(I + bL̃)⁻¹`. One set of seeded samples thus estimates the mean size at all nearby α.
import { scratch } from '../../../linalg/workspace.js';
import { largest } from '../../numbers/arrays.js';
import { PLANNING_STREAM, seededRandom } from '../../numbers/random.js';
import type { Budget } from '../../work/budget.js';
import { loopCost, trialCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { type Algorithm1, drawIntermediate } from './algorithm1.js';
import type { Proposal } from './proposal.js';

export interface Design {
  proposal: Proposal;
  rule: Algorithm1;
  trialCost: number;
}

export const SIZE_NOT_REACHED: Decline = {
  reason: 'The landmarks describe these items too poorly to reach this mean size.',
  tooExpensive: true,
};

/** The standard error to reach, as a share of the size. */
const PRECISION = 0.008;
/** A sample of t items tells the size to about `1/√t`, so smaller samples than this are mostly overhead. */
const LEAST_SAMPLE = 32;
const ROUND_SECONDS = 1;
const MOST_ROUNDS = 10;
/** The logs of the largest step of a round, and of the largest over which its samples can be trusted. */
const LONGEST_STEP = Math.log(6);
const TRUSTED_STEP = 0.3;

/** About what `calibrate` costs where `t` is the usual size of a sample. */
export function calibrationCost(t: number, width: number): number {
  const sampled = Math.max(t, LEAST_SAMPLE);
  return Math.min(ROUND_SECONDS, (trialCost(sampled, width) / sampled) * PRECISION ** -2);
}

/** `designAt(x)` draws from DPP(xαL) for some α. Returns the x with this mean size, searching from `start`. */
export function calibrate(
  designAt: (x: number) => Design | Decline,
  start: number,
  size: number,
  budget: Budget,
): number | Decline {
  for (let x = start, round = 0; round < MOST_ROUNDS; round++) {
    const design = designAt(x);
    if (isDecline(design)) return design;
    const { samples, mean, error } = measure(design, size, budget);
    if (Math.abs(mean - size) <= error || Math.abs(mean / size - 1) < PRECISION / 2) return x;
    let logStep = 0;
    for (let half = LONGEST_STEP / 2; half > 1e-3; half /= 2) {
      logStep += estimate(samples, Math.exp(logStep), budget).mean < size ? half : -half;
    }
    x *= Math.exp(logStep);
    if (Math.abs(logStep) < TRUSTED_STEP && !isFar(mean, error, size)) return x;
  }
  return SIZE_NOT_REACHED;
}

/** L̃ in tridiagonal form, and the log of `e^{−t/q}`. */
interface Sample {
  diagonal: Float64Array;
  offDiagonal: Float64Array;
  logWeight: number;
}

interface Estimate {
  mean: number;
  error: number;
  /** How many samples of equal weight these are worth. */
  effective: number;
}

const isFar = (mean: number, error: number, size: number): boolean => Math.abs(mean - size) > 0.1 * size + 3 * error;

/** Samples until the mean size is known well, or is known to be far from `size`, or time is up. */
function measure(design: Design, size: number, budget: Budget): Estimate & { samples: Sample[] } {
  const { proposal } = design;
  const oversampling = Math.max(design.rule.oversampling, LEAST_SAMPLE / design.rule.s);
  const rule = { ...design.rule, oversampling };
  const cost = Math.max(design.trialCost, trialCost(LEAST_SAMPLE, proposal.kernel.width));
  const most = Math.max(2, Math.min(ROUND_SECONDS, budget.limit / 16) / cost);
  const random = seededRandom(1, PLANNING_STREAM);
  const samples: Sample[] = [];
  for (let wanted = 16; ; wanted *= 1.3) {
    while (samples.length < Math.min(wanted, most)) {
      budget.spend(cost, 'Finding the alpha of this mean size');
      scratch(() => {
        const { intermediate, t } = drawIntermediate(proposal, rule, random);
        const { diagonal, offDiagonal } = intermediate.reduced;
        samples.push({ diagonal: diagonal.slice(), offDiagonal: offDiagonal.slice(), logWeight: -t / oversampling });
      });
    }
    const { mean, error, effective } = estimate(samples, 1, budget);
    const known = effective >= 12 && (error <= PRECISION * size || isFar(mean, error, size));
    if (known || samples.length >= most) return { samples, mean, error, effective };
  }
}

function estimate(samples: Sample[], b: number, budget: Budget): Estimate {
  const entries = samples.reduce((total, { diagonal }) => total + diagonal.length + 4, 0);
  budget.spend(loopCost(10 * entries), 'Finding the alpha of this mean size');
  const seen = samples.map((sample) => weigh(sample, b));
  const top = largest(seen.map(({ logWeight }) => logWeight));
  const weights = seen.map(({ logWeight }) => Math.exp(logWeight - top));
  const total = (of: (weight: number, size: number) => number): number =>
    weights.reduce((sum, weight, at) => sum + of(weight, seen[at].size), 0);
  const mass = total((weight) => weight);
  const mean = total((weight, size) => weight * size) / mass;
  const error = Math.sqrt(total((weight, size) => (weight * (size - mean)) ** 2)) / mass;
  return { mean, error, effective: mass ** 2 / total((weight) => weight ** 2) };
}

/** From the pivots of `I + bL̃`. The mean size is the derivative of `log det` by `log b`. */
function weigh({ diagonal, offDiagonal, logWeight }: Sample, b: number): { logWeight: number; size: number } {
  let size = 0;
  for (let i = 0, pivot = 1, slope = 0; i < diagonal.length; i++) {
    const coupling = i ? (b * offDiagonal[i - 1]) ** 2 / pivot : 0;
    pivot = 1 + b * diagonal[i] - coupling;
    slope = (b * diagonal[i] - coupling * (2 - slope)) / pivot;
    logWeight += Math.log(pivot);
    size += slope;
  }
  return { logWeight, size };
}
