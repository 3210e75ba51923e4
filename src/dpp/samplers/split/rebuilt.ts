// The split k-DPP on coordinates of the ground set's own: for candidates, for a filter that keeps one part of the
// space, or where changes have outdated the prepared directions.
import { scratch } from '../../../linalg/workspace.js';
import type { Problem } from '../../problem.js';
import { type Builder, buildOnThisThread, type StateStep } from '../../state/build.js';
import { type Coordinates, projectShard } from '../../state/coordinates/pass.js';
import type { NystromState } from '../../state/nystrom/state.js';
import type { Plan, Strategy } from '../../strategy.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { TOO_RESTRICTED } from '../exact.js';
import { checkedState } from '../states.js';
import { NYSTROM } from '../vfx/builder.js';
import { finishCoordinates, levelsFor, passFor } from './builder.js';
import { slateCost } from './design.js';
import { ownFrame } from './frame.js';
import { planSplit } from './plan.js';
import { priceOf } from './sizing.js';
import { NOT_A_K_DPP } from './strategy.js';

/** Smaller slates are drawn by the direct sampler, whose state costs far less. */
const LEAST_K = 40;
/** The coordinates are a memo, which shares the cache with the datasets. */
const MOST_BYTES = 160 * 2 ** 20;
/** The landmarks of the state whose scores choose those of the coordinates. */
const SCOUTS = 128;
/** The most that building the coordinates may cost. It is fixed, so that the work limit changes no slate. */
const MOST_SECONDS = 4;

const TOO_SMALL: Decline = { reason: `It serves slates of ${LEAST_K} up to maxK, from more than ${SCOUTS} items.` };
const TOO_MANY: Decline = { reason: 'These items are too many to project for a request.' };

type Projected = NystromState & { coordinates: Coordinates };

function builderOf(levels: number[]): Builder<Projected> {
  const begin: Builder<Projected>['begin'] = (kernel, { k, draws }, budget): StateStep<Projected> => {
    const state = buildOnThisThread(NYSTROM, kernel, { k, draws, landmarks: SCOUTS }, budget);
    if (isDecline(state)) return state;
    const pass = passFor(kernel, state, { k, draws, levels, direct: Infinity }, budget);
    if (!pass) return TOO_MANY;
    const tick = (): void => budget.host.beforeWork(0);
    const parts = Array.from({ length: pass.shards }, (_, shard) =>
      scratch(() => projectShard(kernel, pass, shard, tick)),
    );
    return { state: { ...state, coordinates: finishCoordinates(pass, parts) } };
  };
  return {
    name: 'coordinates',
    servesAnySize: false,
    builds: (state): state is Projected => state.kind === 'nystrom' && state.coordinates !== undefined,
    begin,
    resume() {
      throw new Error('The coordinates of a ground set are built in one step.');
    },
  };
}

export const rebuiltSplit: Strategy = {
  name: 'split, rebuilt',
  methods: ['auto', 'vfx'],
  offer(problem) {
    const { ground, size, restriction, maxK = Infinity } = problem;
    const { shape } = ground;
    if (!('k' in size) || problem.needsProbabilities) return NOT_A_K_DPP;
    if (size.k < LEAST_K || size.k > maxK || shape.size <= SCOUTS) return TOO_SMALL;
    if (ground.state) return { reason: 'These are the items that were prepared.' };
    if (restriction?.included) return { reason: 'Included items must be folded first.' };
    const levels = levelsFor(shape, MOST_BYTES).filter((m) => priceOf(shape, m) <= MOST_SECONDS);
    if (levels.length === 0) return TOO_MANY;
    // Before the spectrum is known: a middling number of landmarks, which leave a fifth of the slate to the residual.
    const m = levels[Math.min(2, levels.length - 1)];
    const perSlate = slateCost(shape, m, size.k, size.k / 5);
    const setUp = priceOf(shape, SCOUTS) + priceOf(shape, m) + perSlate;
    return {
      setUp,
      perSlate,
      sharedBy: ground.draws,
      tentative: true,
      build: () => problem.budget.check(setUp + perSlate, 'An exact slate') ?? build(problem, levels, size.k),
    };
  },
};

function build(problem: Problem, levels: number[], k: number): Plan | Decline {
  const on = checkedState(problem, builderOf(levels), { k });
  if (isDecline(on)) return on;
  // Capping heavy directions keeps only the likely slates right, and excluding a heavy item leaves unlikely ones.
  if (on.flattened && problem.restriction) return TOO_RESTRICTED;
  return planSplit(problem, ownFrame(problem, on.kernel, on.state.coordinates, on.key), k);
}
