// Proposes the k rows independently, each in proportion to L_ii among those that pass the request's tests. That law
// needs no normaliser, so removed items, exclusions and a filter that was never seen only cost the dropped proposals.
import { logElementary } from '../../numbers/elementary.js';
import { traceOf } from '../../numbers/spectrum.js';
import type { Problem } from '../../problem.js';
import { LOW_RANK } from '../../state/spectral/builder.js';
import type { LowRankState } from '../../state/spectral/low-rank.js';
import { diagonalMasses, drawByMass, totalMass } from '../../state/spectral/masses.js';
import { datasetView, type LowRankView } from '../../state/spectral/view.js';
import type { Plan, Strategy } from '../../strategy.js';
import type { Decline } from '../../work/decline.js';
import {
  FIXED_SIZE_ONLY,
  hadamardAcceptance,
  hadamardCosts,
  hadamardPlan,
  LEAST_ACCEPTANCE,
  type ProposeRows,
  TOO_ALIKE,
} from './hadamard.js';
import { NOT_LOW_RANK } from './updated.js';

const TOO_NARROW: Decline = { reason: 'The filter keeps too few items for proposals to find them.' };
/** A proposal gives up on a row after this many times the tries that it should need, which rejects the trial. */
const PATIENCE = 32;
const LEAST_SHARE = 1 / 200;
const PROPOSAL_SECONDS = 5e-8;
/** The set-up is one table of the dataset's own items, which every later request shares. */
const SHARED_BY = 1e6;

export const hadamardOnDataset: Strategy = {
  name: 'hadamard',
  methods: ['auto'],
  offer(problem) {
    const { similarity, ground, size, include } = problem;
    const { base, shape } = ground;
    if (!base || !LOW_RANK.builds(base.state)) return NOT_LOW_RANK;
    if (!('k' in size) || problem.needsProbabilities) return FIXED_SIZE_ONLY;
    const { state, key, testSeconds } = base;
    const { count } = similarity.items.vectors;
    const share = shape.size / count;
    if (!(share >= LEAST_SHARE)) return TOO_NARROW;
    const acceptance = baseAcceptance(state, size.k + include.length);
    if (!(acceptance >= LEAST_ACCEPTANCE)) return TOO_ALIKE;
    const rowSeconds = (PROPOSAL_SECONDS + testSeconds) / share;
    return {
      setUp: similarity.constantDiagonal === null ? shape.cost(count, 0) : 0,
      perSlate: hadamardCosts(problem, size.k, acceptance, rowSeconds).perSlate,
      sharedBy: SHARED_BY,
      tentative: true,
      build: () => planOn(problem, datasetView(similarity, state, key), size.k, share, rowSeconds),
    };
  },
};

function planOn(problem: Problem, view: LowRankView, k: number, share: number, rowSeconds: number): Plan | Decline {
  const { ground, restriction, budget } = problem;
  const masses = diagonalMasses(view, budget);
  if (!(totalMass(masses) < Infinity)) return TOO_ALIKE;
  const barred = restriction?.rows;
  const mostTries = PATIENCE / share;
  const propose: ProposeRows = (random) => () => {
    for (let tries = 0; tries < mostTries; tries++) {
      const row = drawByMass(masses, random);
      if (ground.has(row) && !barred?.has(row)) return row;
    }
    return -1;
  };
  const tryOut = (): number => hadamardAcceptance(problem, k, propose, rowSeconds);
  const once = restriction || ground.base?.filtered;
  const acceptance = once ? tryOut() : budget.remember(`${view.key} hadamard k=${k}`, tryOut);
  return hadamardPlan(problem, k, propose, rowSeconds, acceptance);
}

const acceptances = new WeakMap<LowRankState, number[]>();

/** `k! · e_k(λ) / trace^k`, for the items as they were prepared. A ridge is left out, which only lowers it. */
function baseAcceptance(state: LowRankState, k: number): number {
  const { values } = state.spectrum;
  if (k > values.length) return 0;
  let known = acceptances.get(state);
  if (!known) {
    known = [];
    acceptances.set(state, known);
  }
  if (known[k] === undefined) {
    const trace = traceOf({ values, rest: 0 });
    let log = logElementary(values, k);
    for (let i = 1; i <= k; i++) log += Math.log(i / trace);
    known[k] = Math.exp(log);
  }
  return known[k];
}
