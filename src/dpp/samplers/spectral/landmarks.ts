// A broad filter on a low-rank dataset whose items are too alike for `hadamard`. A projection DPP needs the covariance
// of the items that pass, but DPP-VFX only tests its proposals. So all filters and revisions share one Nyström state.
import { type GroundSet, type Problem, typicalSize } from '../../problem.js';
import { buildOnThisThread } from '../../state/build.js';
import { leastNystromCost } from '../../state/nystrom/landmarks.js';
import { LOW_RANK } from '../../state/spectral/builder.js';
import type { Plan, Strategy } from '../../strategy.js';
import { trialCost } from '../../work/cost.js';
import { type Decline, isDecline } from '../../work/decline.js';
import { NYSTROM } from '../vfx/builder.js';
import { originalKernel } from '../vfx/live/kernels.js';
import { LEAST_SHARE } from '../vfx/live/urn.js';
import { liveVfx } from '../vfx/strategy.js';

type Base = NonNullable<GroundSet['base']>;

const NOT_BROAD: Decline = { reason: 'It serves a broad filter on a low-rank dataset, without probabilities.' };
const RECURS: Decline = { reason: 'This filter is likely to recur on these items, so a state of its own pays.' };
/** The slates that the state is built for, over all filters. */
const DRAWS = 2000;

export const onLandmarks: Strategy = {
  name: 'vfx, on landmarks',
  methods: ['auto', 'vfx'],
  offer(problem) {
    const { similarity, ground, needsProbabilities, budget } = problem;
    const { base, shape } = ground;
    if (!base?.filtered || !LOW_RANK.builds(base.state) || needsProbabilities) return NOT_BROAD;
    const { vectors, changes } = similarity.items;
    if (!ground.key || shape.size < LEAST_SHARE * vectors.count) return NOT_BROAD;
    if (!changes && base.filter?.recurs) return RECURS;
    const k = typicalSize(problem.size);
    const prepared = originalKernel(similarity, base.state.kernel);
    // Sizes share a state with others of their order.
    const workload = { k: 2 ** Math.ceil(Math.log2(Math.max(16, k + problem.include.length))), draws: DRAWS };
    const setUp = leastNystromCost(prepared, workload);
    function build(): Plan | Decline {
      const key = `${(base as Base).key} landmarks for k=${workload.k}`;
      const state = budget.remember(key, () => buildOnThisThread(NYSTROM, prepared, workload, budget));
      if (isDecline(state)) return state;
      const offer = liveVfx.offer(withBase(problem, { ...(base as Base), state, key }));
      return isDecline(offer) ? offer : offer.build();
    }
    const perSlate = 12 * trialCost(Math.max(k, (k * k) / 6), shape.width);
    // Any later filter can use the state, so this request bears almost none of it.
    const offer = { setUp, perSlate, sharedBy: 100 * DRAWS, tentative: true, build };
    return budget.check(2 * setUp, `Preparing ${prepared.size} items`) ?? offer;
  },
};

/** The ground set is inherited and not copied, since reading its `spec` would list its items. */
function withBase(problem: Problem, base: Base): Problem {
  return { ...problem, ground: Object.create(problem.ground, { base: { value: base } }) };
}
