// Gets a strategy the state that it draws from: the prepared one where that will do, and otherwise a new one.
import { flattenForAlpha, flattenForSize } from '../kernel/flatten.js';
import { Kernel, type KernelSpec } from '../kernel/kernel.js';
import { NEGLIGIBLE, RESOLVED_RANGE, resolves, traceOf } from '../numbers/spectrum.js';
import { type Problem, type Size, typicalSize } from '../problem.js';
import { type Builder, buildOnThisThread, type State } from '../state/build.js';
import { type Decline, isDecline, rankDecline } from '../work/decline.js';

/** A state together with the kernel that it describes. */
export interface KernelState<S extends State = State> {
  kernel: Kernel;
  state: S;
  /** Names the state in the cache; null if it serves one request only. */
  key: string | null;
  /** Heavy directions were capped (kernel/flatten.ts), so the state holds for this one size. */
  flattened: boolean;
}

/** A strategy works around a restriction only to spare itself a new state, so it needs a ground set that lasts. */
export const NOTHING_TO_REUSE: Decline = { reason: 'These items serve one request, so there is no state to reuse.' };

/** The prepared state, if it is of the builder's kind and rounding error leaves this size clear in it. */
export function preparedState<S extends State>(
  problem: Problem,
  builder: Builder<S>,
  size: Size,
): KernelState<S> | null {
  const { similarity } = problem;
  const { state, key } = problem.ground;
  if (!state || !builder.builds(state)) return null;
  if (!isClear(state, size, similarity.margin)) return null;
  return { kernel: new Kernel(similarity, state.kernel), state, key, flattened: false };
}

/** Whether rounding error leaves this size clear in a state. */
export function isClear({ spectrum, kernel }: State, size: Size, margin: number): boolean {
  return 'logAlpha' in size
    ? Math.exp(size.logAlpha + kernel.logScale) * Math.max(traceOf(spectrum), NEGLIGIBLE) <= RESOLVED_RANGE
    : resolves(spectrum, typicalSize(size), margin);
}

/** Checks the rank, caps any heavy directions, and builds a state unless the prepared one will do after all. */
export function checkedState<S extends State>(
  problem: Problem,
  builder: Builder<S>,
  size: Size,
  rough = false,
): KernelState<S> | Decline {
  const { similarity, budget, ground, landmarks } = problem;
  const k = typicalSize(size);
  const name = 'logAlpha' in size ? `logAlpha=${size.logAlpha}` : `k=${k}`;
  const { spec } = ground;
  const flat = budget.remember(ground.key && `${ground.key} pivots ${builder.name} ${name}`, () =>
    flatten(problem, new Kernel(similarity, spec), builder, size),
  );
  if (flat && isDecline(flat)) return flat.rank === undefined ? flat : shortOfRank(problem, flat.rank);

  const kernel = new Kernel(similarity, flat ?? spec);
  if (!flat && ground.state && builder.builds(ground.state)) {
    return { kernel, state: ground.state, key: ground.key, flattened: false };
  }
  const serves = flat ? `flat ${name}` : builder.servesAnySize ? 'any size' : `k=${k}`;
  // More draws pay for more landmarks, and under some filters their number is the request's own count.
  const sizing = builder.servesAnySize ? '' : ` ${landmarks ?? 'auto'} landmarks, ${ground.draws} draws`;
  const key = ground.key && `${ground.key} ${builder.name}${sizing} for ${serves}`;
  const workload = { k, draws: ground.draws, landmarks, rough };
  const state = budget.remember(key, () => buildOnThisThread(builder, kernel, workload, budget));
  if (isDecline(state)) return state;
  // An eigensolver may not resolve the last direction that the pivots found.
  const found = state.spectrum.values.length;
  if (!('logAlpha' in size) && state.kind !== 'nystrom' && found < k) return shortOfRank(problem, found);
  return { kernel, state, key, flattened: flat !== null };
}

/** Under a restriction this is the rank of the ground set, which does not settle that of what remains. */
export function shortOfRank({ restriction }: Problem, rank: number): Decline {
  return restriction ? { reason: 'The slate is at the edge of the rank.' } : rankDecline(rank);
}

/** Null when the kernel serves as it is. */
function flatten(problem: Problem, kernel: Kernel, builder: Builder<State>, size: Size): KernelSpec | Decline | null {
  const { similarity, budget, mostItems } = problem;
  const { spec } = kernel;
  let flat: KernelSpec | Decline;
  if ('logAlpha' in size) {
    const most = Math.min(mostItems, builder.unaffordableSize?.(kernel, budget) ?? mostItems);
    flat = flattenForAlpha(kernel, size.logAlpha + spec.logScale, most, budget);
  } else {
    // Pivots taken by weight can magnify a precomputed kernel's rounding into one more direction.
    if (spec.logWeights && similarity.spec.type === 'precomputed') {
      const unweighted = new Kernel(similarity, { ...spec, logWeights: null, logScale: 0 });
      const plain = flattenForSize(unweighted, typicalSize(size), budget);
      if (isDecline(plain)) return plain;
    }
    flat = flattenForSize(kernel, typicalSize(size), budget);
  }
  if (isDecline(flat)) return flat;
  const inRange = Math.abs(flat.logScale - spec.logScale) < 100;
  return inRange && flat.pivots?.rows.length === spec.pivots?.rows.length ? null : flat;
}
