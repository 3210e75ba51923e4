// Slates for a problem whose size is out of reach: the largest that can be drawn, and that filled up to k.
import { scratch } from '../../linalg/workspace.js';
import { DEFAULT_MAX_K } from '../options.js';
import type { Problem, Size } from '../problem.js';
import { Guard, rulebookOf, Unsatisfiable } from '../samplers/rules/guard.js';
import { ranking, withBest } from '../samplers/rules/shortfall.js';
import type { Plan } from '../strategy.js';
import { isDecline } from '../work/decline.js';
import { drawMeter } from '../work/meter.js';
import { attemptVariant, declining, type Refusal, replaced, withRules } from './attempt.js';
import type { Decision } from './cheapest.js';

/** How close to the rank a mean size is taken, since it cannot reach it. */
const NEARLY_ALL = 1e-3;
const BISECTIONS = 2;

export interface Shorter {
  decision: Decision;
  /** The most items that are possible, as far as is known, and the size that was planned. */
  rank: number;
  served: number;
}

/** The size that a refusal shows to be the most that is possible, if it does. */
export function roomIn({ rank, error }: Refusal): number | undefined {
  return error instanceof Unsatisfiable ? error.room : rank;
}

/** Plans the largest size up to `from` that is affordable. Those at the very rank may not be; `maxK` is always tried. */
export function largestServed(problem: Problem, from: number): Shorter | Refusal {
  const prepared = (problem.maxK ?? DEFAULT_MAX_K) - problem.include.length;
  const planned = (served: number): Decision | Refusal => {
    const size: Size = 'k' in problem.size || served === 0 ? { k: served } : { expectedSize: served - NEARLY_ALL };
    return attemptVariant(problem, { size });
  };
  for (let served = from, rank = from, refused = from + 1, step = Math.ceil(from / 16); ; ) {
    const outcome = planned(served);
    if (!isDecline(outcome)) return raised({ decision: outcome, rank, served }, Math.min(refused, rank + 1), planned);
    const room = roomIn(outcome);
    if (served === 0 || (outcome.error && room === undefined)) return outcome;
    refused = served;
    if (room !== undefined) served = rank = Math.min(room, served - 1);
    else [served, step] = [Math.max(served > prepared ? prepared : 0, served - step, 0), 2 * step];
  }
}

/** Bisects a few times between a size that is served and one that was refused. */
function raised(found: Shorter, refused: number, planned: (size: number) => Decision | Refusal): Shorter {
  let [best, high] = [found, refused];
  for (let tries = 0; tries < BISECTIONS && high > best.served + 1; tries++) {
    const served = (best.served + high) >> 1;
    const decision = planned(served);
    if (isDecline(decision)) high = served;
    else best = { decision, rank: found.rank, served };
  }
  return best;
}

/** Follows each slate of a plan that was made without the rules by the best of the other items. */
export function filledUp(asked: Problem, k: number, decision: Decision): Decision | Refusal {
  const problem = { ...asked, budget: asked.budget.fresh() };
  return declining(() => {
    const { plan: drawn } = decision;
    const book = rulebookOf(problem, k);
    const filling = Math.min(ranking(problem).length, 10 * k) * (book ? 1e-6 : 5e-8);
    const plan: Plan = {
      method: drawn.method,
      exact: false,
      ordered: drawn.ordered,
      perSlate: drawn.perSlate + filling,
      draw(random) {
        const { rows, trials } = scratch(() => drawn.draw(random));
        const guard = book && new Guard(book, drawMeter(problem.budget, filling));
        // A slate that the rules do not let reach k is marked as short, and is drawn again.
        const whole = rows.every((row) => guard?.take(row) ?? true) ? withBest(problem, rows, k, guard) : rows;
        return whole.length < k ? { rows, truncated: true } : { rows: whole, trials, filled: k - rows.length };
      },
    };
    const filled = replaced(problem, decision, plan, 'Filling the slates');
    return isDecline(filled) ? filled : withRules(problem, filled);
  });
}
