import { DppError } from '../../errors.js';
import type { Problem } from '../problem.js';
import { type Decline, isDecline } from '../work/decline.js';
import { cheapest, type Decision, slateSeconds } from './cheapest.js';

/** Plans a problem as it stands. A budget that runs out in the middle of a step ends the planning, as a decline. */
export function attempt(problem: Problem): Decision | Decline {
  try {
    const borrows = problem.needsProbabilities && (problem.method === 'vfx' || problem.method === 'vfx-rescale');
    return borrows ? withSpectralProbabilities(problem) : cheapest(problem);
  } catch (error) {
    if (!(error instanceof DppError && error.code === 'too_expensive')) throw error;
    return { reason: error.message, tooExpensive: true };
  }
}

/** Plans a changed problem as if it were a request of its own, with the whole work limit. */
export function attemptVariant(problem: Problem, change: Partial<Problem>): Decision | Decline {
  return attempt({ ...problem, ...change, budget: problem.budget.fresh() });
}

/** Every exact method has the same law, so one that knows no probabilities can report those of `spectral`. */
function withSpectralProbabilities(problem: Problem): Decision | Decline {
  const spectral = cheapest({ ...problem, method: 'spectral' });
  if (isDecline(spectral)) return spectral;
  const { logAlpha, probabilities } = spectral.plan;
  const size = logAlpha === undefined ? problem.size : { logAlpha };
  const drawing = cheapest({ ...problem, size, needsProbabilities: false });
  if (isDecline(drawing)) return drawing;
  const plan = { ...drawing.plan, probabilities };
  const perSlate = slateSeconds(problem, plan);
  return problem.budget.check(problem.count * perSlate, 'Drawing with probabilities') ?? { ...drawing, plan, perSlate };
}
