import { DppError } from '../../errors.js';
import { isExact } from '../options.js';
import type { Problem } from '../problem.js';
import { Unsatisfiable } from '../samplers/rules/guard.js';
import type { Plan } from '../strategy.js';
import { type Decline, isDecline } from '../work/decline.js';
import { cheapest, type Decision, slateSeconds, survey } from './cheapest.js';
import { obeying } from './obeying.js';

/** Why a problem has no plan. */
export interface Refusal extends Decline {
  /** Its slates hardly ever obey the rules. */
  rare?: true;
  /** The rules, or a kernel without room under them, leave no slate. */
  error?: DppError;
}

/** Plans a problem as it stands, with its rules. */
export function attempt(problem: Problem): Decision | Refusal {
  return declining(() => {
    const borrows = problem.needsProbabilities && isExact(problem.method);
    const decision = borrows ? withProbabilities(problem) : cheapest(problem);
    return isDecline(decision) ? decision : withRules(problem, decision);
  });
}

/** A budget that runs out in the middle of a step ends the planning, and so do rules that cannot be met. */
export function declining(plan: () => Decision | Decline): Decision | Refusal {
  try {
    return plan();
  } catch (error) {
    if (!(error instanceof DppError)) throw error;
    if (error instanceof Unsatisfiable || error.code === 'k_exceeds_rank') return { reason: error.message, error };
    if (error.code !== 'too_expensive') throw error;
    return { reason: error.message, tooExpensive: true };
  }
}

/** Plans a changed problem as if it were a request of its own, with the whole work limit. */
export function attemptVariant(problem: Problem, change: Partial<Problem>): Decision | Refusal {
  return attempt({ ...problem, ...change, budget: problem.budget.fresh() });
}

/** Every plan passes through here, so none can overlook the rules. */
export function withRules(problem: Problem, decision: Decision): Decision | Decline {
  const { rules } = problem;
  if (!rules || decision.plan.obeysRules) return decision;
  const plan = obeying(problem, rules, decision.plan);
  if (isDecline(plan)) return plan;
  decision.chosen.seconds = (decision.chosen.seconds ?? 0) + problem.count * (plan.perSlate - decision.plan.perSlate);
  return replaced(problem, decision, plan, 'Drawing until the rules hold');
}

export function replaced(problem: Problem, decision: Decision, plan: Plan, what: string): Decision | Decline {
  const perSlate = slateSeconds(problem, plan);
  return problem.budget.check(problem.count * perSlate, what) ?? { ...decision, plan, perSlate };
}

/**
 * Every exact method has the same law, so one that knows no probabilities can report those of `spectral`. The slates
 * come from the plan that would serve without probabilities, so asking for them does not change a seed's slates.
 */
function withProbabilities(problem: Problem): Decision | Decline {
  const { method, size, budget } = problem;
  const knowing = { ...problem, method: method === 'auto' ? method : 'spectral', budget: budget.fresh() } as const;
  if (problem.rules)
    return { reason: 'The chance that a DPP obeys rules could only be estimated.', tooExpensive: true };
  if (survey(knowing).offers.length === 0) return cheapest(knowing);
  const drawing = cheapest({ ...problem, needsProbabilities: false });
  if (isDecline(drawing)) return knowing.method === method && drawing.tooExpensive ? cheapest(knowing) : drawing;

  const { plan } = drawing;
  // A mean size fixes α only roughly, so the probabilities are taken at the very α that the slates are drawn with.
  const logAlpha = 'k' in size ? undefined : plan.logAlpha;
  const lender = cheapest(logAlpha === undefined ? knowing : { ...knowing, size: { logAlpha } });
  if (isDecline(lender)) return lender;
  const { probabilities } = lender.plan;
  const both = replaced(problem, drawing, { ...plan, probabilities }, 'Drawing with probabilities');
  return isDecline(both) && knowing.method === method ? lender : both;
}
