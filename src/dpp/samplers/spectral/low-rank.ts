// Draws from a low-rank state whatever has happened to its items: changes, a ridge, included and excluded items.
// Nothing passes over the items, and only probabilities and some expected sizes decompose anything.
import type { Matrix } from '../../../linalg/matrix.js';
import { tooManyItems } from '../../kernel/flatten.js';
import { largest, sum } from '../../numbers/arrays.js';
import { solveAlpha } from '../../numbers/solve.js';
import { alphaForSize, meanSize, RESOLVED_RANGE, type ScaledSize } from '../../numbers/spectrum.js';
import type { Problem } from '../../problem.js';
import { type Drift, driftOf } from '../../state/spectral/drift.js';
import type { LowRankView } from '../../state/spectral/view.js';
import type { Plan } from '../../strategy.js';
import { loopCost, productCost, projectionCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { type Conditions, eigenbasisOf } from './decomposed.js';
import { IncludedDirections, includedEntries } from './included.js';
import { mixtureOf } from './mixture.js';
import { type Eigenbasis, probabilitiesOn } from './probabilities.js';
import { proposalNumbers } from './proposals.js';
import { decide, pilot, repeat } from './rejection.js';
import { type Ridge, ridgeOf } from './ridge.js';
import { logBoundWith, meanSizeError } from './skew.js';
import { excludedOf, lowRankTrials, type Recipe } from './trials.js';

export const TOO_DIFFERENT: Decline = {
  reason: 'The changed, included or excluded items leave too little of the prepared decomposition.',
};

/** Slates are drawn again until they have no excluded item, if they have at most this many on average. */
const MOST_REDRAWN = 0.3;
/** How close the mean size must be to an expected size, as a share of it. */
const SIZE_TOLERANCE = 1e-3;
const MOST_COUNTED_TWICE = 0.01;
const PILOT_TRIALS = 32;
const LEAST_ACCEPTANCE = 0.02;
const NONE: number[] = [];

/** `conditions` are the problem's restriction, in the view's positions. */
export function lowRankSampler(problem: Problem, view: LowRankView, conditions: Conditions): LowRankSampler | Decline {
  const { budget } = problem;
  const { kernel, state, changes } = view;
  const drift = changes ? driftOf(view, changes, budget) : null;
  if (drift && !drift.spanned) return TOO_DIFFERENT;
  const ridge = state.kind === 'ridge' ? ridgeOf(view, conditions.barred, budget) : null;
  if (state.kind === 'ridge' && !ridge) return TOO_DIFFERENT;
  const { included } = conditions;
  if (included) budget.spend(includingCost(kernel.width, included.rows.length), 'Including items');
  const pinned = included && includedEntries(view, included.rows);
  if (included && !pinned) return TOO_DIFFERENT;
  return new LowRankSampler(problem, view, conditions, drift, ridge, pinned);
}

export function includingCost(dimensions: number, count: number): number {
  return count && productCost(dimensions, dimensions + 20 * count, count + 2) + loopCost(30 * count * dimensions);
}

export class LowRankSampler {
  private readonly values: Float64Array;
  private readonly including: IncludedDirections | null;
  private readonly excluded: ReadonlySet<number>;
  private basis?: Eigenbasis;

  constructor(
    private readonly problem: Problem,
    private readonly view: LowRankView,
    private readonly conditions: Conditions,
    private readonly drift: Drift | null,
    private readonly ridge: Ridge | null,
    private readonly pinned: Matrix | null,
  ) {
    this.values = drift?.values ?? view.state.directions.values;
    this.including = pinned && new IncludedDirections(view, pinned, this.values, ridge);
    this.excluded = excludedOf(view, conditions);
  }

  /** That of the items that remain, given the included ones, and without any ridge. */
  eigenbasis(): Eigenbasis {
    this.basis ??= eigenbasisOf(this.view, this.drift, this.conditions, this.problem.budget);
    return this.basis;
  }

  /** The α, for the kernel as it is scaled, whose slates have this mean size; null if there is none. */
  alphaFor(size: number): number | null {
    const { values, including, drift, ridge, problem } = this;
    const solve = (spannedAt: (reduced: number) => number): number | null => {
      const meanAt = (alpha: number): number => {
        const reduced = ridge?.reduced(alpha) ?? alpha;
        const spanned = spannedAt(reduced);
        return spanned + (ridge?.meanCount(spanned, reduced) ?? 0);
      };
      return solveAlpha(meanAt, size, size / (sum(values) + (ridge?.trace ?? 0)), 1e-9 * size);
    };
    const alpha = solve((reduced) => including?.meanSpanned(reduced) ?? meanSize({ values, rest: 0 }, reduced));
    // Under unequal weights the mean counts an item twice if it is drawn twice, which adds at most this share.
    if (alpha === null || (ridge?.level === null && 2 * alpha * ridge.most > MOST_COUNTED_TWICE)) return null;
    const reduced = ridge?.reduced(alpha) ?? alpha;
    const skew = including && (drift || ridge) ? Infinity : drift ? meanSizeError(drift, reduced, problem.budget) : 0;
    if (skew + reduced * this.excludedTrace() <= SIZE_TOLERANCE * size) return alpha;
    const spectrum = { values: this.eigenbasis().values, rest: 0 };
    return solve((at) => meanSize(spectrum, at));
  }

  plan(size: ScaledSize): Plan | Decline {
    const { view, drift, ridge, values, conditions } = this;
    const { budget, needsProbabilities, mostItems } = this.problem;
    const reduced = 'k' in size ? 0 : (ridge?.reduced(size.alpha) ?? size.alpha);
    const items = 'k' in size ? size.k : meanSize({ values, rest: ridge?.trace ?? 0 }, reduced);
    if ('alpha' in size && items > mostItems + 1) return tooManyItems(mostItems);
    const recipe = this.recipe(size, items);
    if (isDecline(recipe)) return recipe;

    const trials = lowRankTrials(recipe, budget);
    const { choosing, drawing } = costsOf(recipe, items);
    // Excluded items that are not subtracted fail few trials, by their bound. A ridge can fail any number.
    const collides = ridge !== null && (ridge.level === null || conditions.included !== null);
    const tryOut = (): number => pilot(trials, PILOT_TRIALS, choosing + (collides ? drawing : 0), collides, budget);
    const restricted = conditions.included !== null || conditions.barred.size > 0;
    const name = 'k' in size ? `k=${size.k}` : `alpha=${size.alpha}`;
    const key = restricted || !view.key ? null : `${view.key} acceptance ${name}`;
    const acceptance = drift || collides || recipe.subtracted ? budget.remember(key, tryOut) : 1;
    if (!(acceptance >= LEAST_ACCEPTANCE)) return TOO_DIFFERENT;
    const trialCost = choosing + (collides ? drawing : acceptance * drawing);
    return {
      method: 'spectral',
      exact: true,
      perSlate: trialCost / acceptance,
      draw(random) {
        const slate = repeat(() => decide(trials(random), random), acceptance, choosing + drawing, budget);
        return { rows: slate.map((position) => view.kernel.rowAt(position)) };
      },
      probabilities: needsProbabilities ? this.probabilities(size, items) : undefined,
      meanSize: 'alpha' in size ? items : undefined,
    };
  }

  private recipe(size: ScaledSize, items: number): Recipe | Decline {
    const { view, drift, ridge, values, conditions, pinned, including, excluded } = this;
    const { budget } = this.problem;
    const mixture = including ? null : mixtureOf(values, view.key, size, ridge, budget);
    const choose: Recipe['choose'] | null | undefined = mixture
      ? (random) => ({ directions: mixture.choose(random), spanned: NONE })
      : including?.chooser(size);
    if (!choose) return TOO_DIFFERENT;

    let subtracted: Recipe['subtracted'] = null;
    if (excluded.size > 0 && this.excludedHits(size, items) > MOST_REDRAWN) {
      // Capping heavy directions keeps only the likely slates right, and a slate without a heavy item is unlikely.
      if (view.kernel.spec.pivots) return TOO_DIFFERENT;
      budget.spend(view.kernel.cost(excluded.size, 0), 'Excluding items');
      subtracted = { positions: excluded, features: view.kernel.features(view.kernel.load(Int32Array.from(excluded))) };
    }
    const logBound = drift && pinned ? logBoundWith(pinned.rows, drift, view.key, size, budget) : 0;
    return { view, drift, conditions, size, choose, ridge, pinned, logBound, subtracted };
  }

  /** The eigenvalues that this size depends on stand clear of the rounding error of the largest. */
  resolves(size: ScaledSize): boolean {
    const { values, rest } = this.view.state.spectrum;
    const top = largest(this.values);
    if ('alpha' in size) return size.alpha * Math.max(top, values[0] ?? 0) <= RESOLVED_RANGE && top < Infinity;
    const whole = size.k + (this.pinned?.rows ?? 0);
    return sum(values, whole - 1) + rest > Math.max(top, values[0] ?? 0) / RESOLVED_RANGE;
  }

  /** At least the mean number of excluded items in a slate: no inclusion probability is above α·L_ii. */
  private excludedHits(size: ScaledSize, items: number): number {
    const { values, ridge } = this;
    if ('alpha' in size) return size.alpha * this.excludedTrace();
    const whole = items + (this.pinned?.rows ?? 0);
    if (!ridge && whole >= values.length) return Infinity;
    return alphaForSize({ values, rest: ridge?.trace ?? 0 }, whole) * this.excludedTrace();
  }

  private excludedTrace(): number {
    const { excluded } = this;
    const { kernel } = this.view;
    const own = kernel.spec.pivots ? null : kernel.similarity.constantDiagonal;
    if (own === null && excluded.size > 0) {
      this.problem.budget.spend(kernel.cost(excluded.size, 0), 'Excluding items');
      return sum(kernel.diagonal(kernel.load(Int32Array.from(excluded))));
    }
    let trace = 0;
    for (const position of excluded) trace += (own as number) * Math.exp(kernel.logWeightAt(position));
    return trace;
  }

  private probabilities(size: ScaledSize, items: number): Plan['probabilities'] {
    const { view, drift, conditions, ridge, problem } = this;
    const basis = this.eigenbasis();
    const restricted = conditions.included !== null || conditions.barred.size > 0;
    const key = restricted ? null : drift ? `${view.key} eigenvalues` : view.key;
    return probabilitiesOn(basis, mixtureOf(basis.values, key, size, ridge, problem.budget).marginals(), size, items);
  }
}

/** Predicted seconds for a trial up to its ratio, and from there to the slate. */
function costsOf({ view, drift, pinned, subtracted }: Recipe, items: number): { choosing: number; drawing: number } {
  const rank = view.state.directions.values.length;
  const k = Math.min(rank, items + (pinned?.rows ?? 0));
  const tries = pinned ? 2.5 * Math.sqrt(k) : 1;
  const block = drift || subtracted ? loopCost(2 * k * k) + productCost(k, k, k) : 0;
  const excluding = productCost(subtracted?.positions.size ?? 0, k, view.kernel.width + k);
  return {
    choosing: tries * loopCost(5 * rank) + block + excluding,
    drawing: projectionCost(k, proposalNumbers(view, k)) + loopCost(50 * Math.max(0, items - k)),
  };
}
