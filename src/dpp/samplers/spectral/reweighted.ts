// A ridge kernel under any weights and at any size, by the union of union.ts. Each α takes passes over the ground set,
// so it serves where the weights are too unequal for a state that every size shares.
import { scratch } from '../../../linalg/workspace.js';
import { tooManyItems } from '../../kernel/flatten.js';
import { Kernel, positionOf } from '../../kernel/kernel.js';
import { drawIndependently } from '../../numbers/elementary.js';
import { drawProjection } from '../../numbers/projection.js';
import { drawCumulative, drawPoisson, type Random } from '../../numbers/random.js';
import { type Problem, typicalSize } from '../../problem.js';
import { type LowRankView, ownView } from '../../state/spectral/view.js';
import type { Plan, Probabilities, Strategy } from '../../strategy.js';
import type { Budget } from '../../work/budget.js';
import { loopCost, productCost, projectionCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { eigenbasisOf, NO_CONDITIONS } from './decomposed.js';
import { mixtureOf } from './mixture.js';
import { inclusionOf, logDeterminant } from './probabilities.js';
import { proposeLowRank } from './proposals.js';
import { repeat } from './rejection.js';
import { NO_RIDGE, ridgeStateCost } from './ridged.js';
import { logOddsAt, type Union, unionAt, unionOfSize } from './union.js';

const RESTRICTED: Decline = { reason: 'It does not serve included items, and excluded ones only when folded.' };
const NO_PROBABILITIES: Decline = { reason: 'It knows the probabilities of DPP(αL), but not those of a fixed k.' };
/** About how many values of α a size takes to find. */
const SEARCH = 3;

export const reweighted: Strategy = {
  name: 'spectral, reweighted',
  methods: ['auto', 'spectral'],
  offer(problem) {
    const { ground, size, restriction, include, needsProbabilities, budget } = problem;
    const setUp = 1.5 * ridgeStateCost(problem) * ('logAlpha' in size ? 1 : SEARCH);
    if (setUp === Infinity) return NO_RIDGE;
    if (restriction || include.length > 0) return RESTRICTED;
    if (needsProbabilities && 'k' in size) return NO_PROBABILITIES;
    const { trialCost, acceptance } = forecast(problem, typicalSize(size));
    const offer = { setUp, perSlate: trialCost / acceptance, sharedBy: ground.draws, tentative: true };
    return (
      budget.check(setUp, `Decomposing the kernel of ${ground.shape.size} items`) ??
      Object.assign(offer, { build: () => planOn(problem) })
    );
  },
};

/** The size of a DPP has a variance of at most its mean. */
function forecast({ ground: { shape }, size }: Problem, items: number): { trialCost: number; acceptance: number } {
  const spanned = Math.min(items, shape.width);
  return {
    trialCost: projectionCost(spanned, shape.width * (16 + spanned)) + loopCost(100 * items),
    acceptance: 'k' in size ? 1 / Math.sqrt(1 + 2 * Math.PI * items) : 1,
  };
}

function planOn(problem: Problem): Plan | Decline {
  const { similarity, ground, size, mostItems, needsProbabilities, budget } = problem;
  const kernel = new Kernel(similarity, ground.spec);
  const union = budget.remember(ground.key && `${ground.key} union ${JSON.stringify(size)}`, () => {
    if ('logAlpha' in size) return unionAt(kernel, size.logAlpha, budget);
    if ('k' in size) return unionOfSize(kernel, Math.min(size.k, kernel.size - 0.3), 0.25, budget);
    return unionOfSize(kernel, size.expectedSize, 1e-4 * size.expectedSize, budget);
  });
  if (isDecline(union)) return union;
  if (union.meanSize > mostItems + 1) return tooManyItems(mostItems);
  const view = ownView(new Kernel(similarity, union.state.kernel), union.state, null);
  const { trialCost, acceptance } = forecast(problem, union.meanSize);
  const k = 'k' in size ? size.k : null;
  const plan: Plan = {
    method: 'spectral',
    exact: true,
    perSlate: trialCost / acceptance,
    draw(random) {
      const slate = repeat(() => drawUnion(view, union, k, random), acceptance, trialCost, budget);
      return { rows: slate.map((position) => kernel.rowAt(position)) };
    },
  };
  if (k === null) Object.assign(plan, { logAlpha: union.logAlpha, meanSize: union.meanSize });
  if (needsProbabilities) {
    const items = union.meanSize;
    plan.probabilities = {
      perSlate: kernel.cost(2 * items, items + kernel.width) + productCost(items, items, items),
      of: (rows) => scratch(() => probabilitiesOf(kernel, view, union, rows, budget)),
    };
  }
  return plan;
}

/** Null if k is given and the union has another size. */
function drawUnion(view: LowRankView, { state, rates }: Union, k: number | null, random: Random): number[] | null {
  const slate = new Set<number>();
  for (let left = drawPoisson(rates[rates.length - 1], random); left > 0; left--) {
    slate.add(drawCumulative(rates, 0, rates.length, random));
  }
  const chosen = drawIndependently(state.directions.values, Math.exp(state.kernel.logScale), random);
  if (k !== null && (slate.size + chosen.length < k || Math.max(slate.size, chosen.length) > k)) return null;
  const propose = proposeLowRank(view, null, chosen, null, random);
  for (const position of drawProjection(chosen.length, propose, random)) slate.add(position);
  return k === null || slate.size === k ? [...slate] : null;
}

function probabilitiesOf(
  kernel: Kernel,
  view: LowRankView,
  union: Union,
  rows: number[],
  budget: Budget,
): Probabilities {
  const { similarity, spec } = kernel;
  const positions = Int32Array.from(rows, (row) => positionOf(spec, row));
  const basis = eigenbasisOf(view, null, NO_CONDITIONS, budget);
  const alpha = Math.exp(union.state.kernel.logScale);
  const spanned = inclusionOf(basis, mixtureOf(basis.values, null, { alpha }, null, budget).marginals(), positions);
  const points = similarity.load(Int32Array.from(rows));
  let logWeight = logDeterminant(similarity.between(points, points));
  const inclusion = spanned.map((chance, i) => {
    const logOdds = logOddsAt(kernel, union.logAlpha, positions[i]);
    logWeight += logOdds - Math.log(similarity.spec.ridge);
    return chance + (1 - chance) / (1 + Math.exp(-logOdds));
  });
  return { inclusion, logProbability: Math.min(0, logWeight - union.logNormalizer) };
}
