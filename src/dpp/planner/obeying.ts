// Rules for a plan that knows nothing of them. Drawing again until they hold gives its law conditioned on them.
import { scratch } from '../../linalg/workspace.js';
import { PLANNING_STREAM, type Random, seededRandom } from '../numbers/random.js';
import { type Problem, type Rules, typicalSize } from '../problem.js';
import { Rulebook } from '../samplers/rules/guard.js';
import { brokenRule } from '../samplers/rules/tally.js';
import type { Draw, Plan } from '../strategy.js';
import { blockCost } from '../work/cost.js';
import type { Decline } from '../work/decline.js';
import { drawMeter } from '../work/meter.js';

/** The pilot ends after so much predicted work, which is what makes a refusal quick; but not before so many draws. */
const PILOT_SECONDS = 0.25;
const LEAST_PILOT = 8;
/** Slates that the pilot waits for, at most. A small count needs only a rough rate. */
const MOST_FOUND = 10;

export interface TooRare extends Decline {
  rare: true;
}

export function obeying(problem: Problem, rules: Rules, plan: Plan): Plan | Decline {
  const { budget, count, size, ground } = problem;
  const perTrial = plan.perSlate + checkCost(problem, rules, plan.meanSize ?? typicalSize(size));
  const broken = new Map<string, number>();
  function trial(random: Random): Draw | null {
    const draw = scratch(() => plan.draw(random));
    const rule = draw.truncated ? 'the rules' : brokenRule(problem, rules, draw.rows, () => {});
    if (rule) broken.set(rule, (broken.get(rule) ?? 0) + 1);
    return rule ? null : draw;
  }

  const random = seededRandom(0, PLANNING_STREAM);
  const most = Math.max(LEAST_PILOT, PILOT_SECONDS / perTrial);
  let [trials, found] = [0, 0];
  while (found < Math.min(count + 1, MOST_FOUND) && trials < most && budget.affords(4 * perTrial)) {
    budget.spend(perTrial, 'Trying the rules');
    trials++;
    if (trial(random)) found++;
  }
  if (found === 0) {
    // This refuses rules that no slate obeys, which no other method would help with.
    const k = 'k' in size ? size.k : Math.min(ground.shape.size, problem.mostItems);
    void new Rulebook(problem, rules, k, 'k' in size && k <= problem.mostItems);
    const [[rule = 'the rules'] = []] = [...broken].sort((a, b) => b[1] - a[1]);
    const reason = `None of ${trials} trial slates obeyed the rules; most often they broke ${rule}.`;
    return { reason, tooExpensive: true, rare: true } as TooRare;
  }

  const perSlate = (perTrial * trials) / found;
  return {
    method: plan.method,
    exact: plan.exact,
    ordered: plan.ordered,
    obeysRules: true,
    logAlpha: plan.logAlpha,
    meanSize: plan.meanSize,
    perSlate,
    draw(random) {
      const meter = drawMeter(budget, 3 * perSlate);
      for (let tried = 1; ; tried++) {
        meter(perTrial);
        const draw = trial(random);
        if (draw) return { ...draw, trials: tried - 1 + (draw.trials ?? 1) };
      }
    },
  };
}

function checkCost({ unlike, pinned, plainSimilarity }: Problem, rules: Rules, k: number): number {
  const before = unlike.length + pinned.length;
  const comparing = 5e-6 * k + blockCost(before + k, k, plainSimilarity.dimensions);
  return 2e-6 + k * 3e-7 + (rules.maxSimilarity < 1 ? comparing : 0);
}
