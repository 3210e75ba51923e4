// Finds or builds a state that resolves what is asked of it.
import { DppError } from '../../errors.js';
import { flattenForAlpha, flattenForSize } from '../kernel/flatten.js';
import { Kernel, type KernelSpec } from '../kernel/kernel.js';
import { NEGLIGIBLE, RESOLVED_RANGE, resolves, traceOf } from '../numbers/spectrum.js';
import type { Context } from '../planner/strategy.js';
import { unaffordableSize } from '../samplers/vfx/algorithm1.js';
import { beginNystrom, beginSpectral, finishState, requireSpectral, type State } from './build.js';

/** A kernel to draw from. */
export interface Ground {
  spec: KernelSpec;
  /** Names it in the cache; null if it serves one request only. */
  key: string | null;
  /** The state that registration built. */
  state?: State;
  /** The slates that a new state should pay for itself over. */
  draws: number;
}

/** A k-DPP, or DPP(αL) for the kernel as the user knows it. */
export type Target = { k: number } | { logAlpha: number };

export type Family = 'spectral' | 'nystrom';

export interface Fitted {
  kernel: Kernel;
  state: State;
  key: string | null;
  /** Heavy directions were capped, so the state holds for this target alone. */
  flattened: boolean;
}

/** The size that a state for DPP(αL) is tried out at, since the size of its slates is not known beforehand. */
const TYPICAL_SIZE = 16;

export function typicalSize(target: Target): number {
  return 'k' in target ? target.k : TYPICAL_SIZE;
}

export function familyOf(state: State): Family {
  return state.kind === 'nystrom' ? 'nystrom' : 'spectral';
}

/** `found` counts the items that could be added to those that the kernel is conditioned on. */
export function rankError({ pivots }: KernelSpec, found: number): DppError {
  const rank = found + (pivots?.rows.length ?? 0);
  const detail =
    `No slate of more than ${rank} items is possible: beyond that, every item is a duplicate or a combination of ` +
    'the others. Ask for fewer, or use a ridge, or the rbf kernel with a smaller bandwidth.';
  return new DppError('k_exceeds_rank', detail, { largestK: rank });
}

/** The registered state, if it is of this family and rounding error leaves the target clear in it. */
export function registered(context: Context, ground: Ground, family: Family, target: Target): Fitted | null {
  const { state, key } = ground;
  if (!state || familyOf(state) !== family) return null;
  const clear =
    'k' in target
      ? resolves(state.spectrum, target.k, context.similarity.margin)
      : Math.exp(target.logAlpha + state.kernel.logScale) * Math.max(traceOf(state.spectrum), NEGLIGIBLE) <=
        RESOLVED_RANGE;
  return clear ? { kernel: new Kernel(context.similarity, state.kernel), state, key, flattened: false } : null;
}

/** Checks the rank, caps any heavy directions, and builds a state unless the registered one will do after all. */
export function built(context: Context, ground: Ground, family: Family, target: Target, rough = false): Fitted {
  const { similarity, budget } = context;
  if (family === 'spectral' && !(ground.state && familyOf(ground.state) === family)) {
    requireSpectral(new Kernel(similarity, ground.spec), budget);
  }
  const name = 'k' in target ? `k=${target.k}` : `logAlpha=${target.logAlpha}`;
  const flat = budget.remember(ground.key && `${ground.key} pivots ${family} ${name}`, () =>
    flatten(context, ground.spec, family, target),
  );
  if (flat && 'rank' in flat) throw rankError(ground.spec, flat.rank);

  const kernel = new Kernel(similarity, flat ?? ground.spec);
  if (!flat && ground.state && familyOf(ground.state) === family) {
    return { kernel, state: ground.state, key: ground.key, flattened: false };
  }
  const purpose = { k: typicalSize(target), draws: ground.draws, landmarks: context.landmarks, rough };
  const serves = flat ? `flat ${name}` : family === 'nystrom' ? `k=${purpose.k}` : 'any size';
  const key = ground.key && `${ground.key} ${family} ${purpose.landmarks ?? 'auto'} for ${serves}`;
  const state = budget.remember(key, () => {
    const first = family === 'spectral' ? beginSpectral(kernel, budget) : beginNystrom(kernel, purpose, budget);
    return finishState(kernel, first, budget);
  });
  // An eigensolver may not resolve the last direction that the pivots found.
  if ('k' in target && state.kind !== 'nystrom' && state.spectrum.values.length < target.k) {
    throw rankError(ground.spec, state.spectrum.values.length);
  }
  return { kernel, state, key, flattened: flat !== null };
}

/** Null when the kernel serves as it is. */
function flatten(
  context: Context,
  spec: KernelSpec,
  family: Family,
  target: Target,
): KernelSpec | { rank: number } | null {
  const { similarity, budget, mostItems } = context;
  const kernel = new Kernel(similarity, spec);
  // Pivots taken by weight can magnify a precomputed kernel's rounding into one more direction.
  if ('k' in target && spec.logWeights && similarity.spec.type === 'precomputed') {
    const plain = flattenForSize(new Kernel(similarity, { ...spec, logWeights: null, logScale: 0 }), target.k, budget);
    if ('rank' in plain) return plain;
  }
  const most = (): number => (family === 'nystrom' ? Math.min(mostItems, unaffordableSize(kernel, budget)) : mostItems);
  const flat =
    'k' in target
      ? flattenForSize(kernel, target.k, budget)
      : flattenForAlpha(kernel, target.logAlpha + spec.logScale, most(), budget);
  if ('rank' in flat) return flat;
  const inRange = Math.abs(flat.logScale - spec.logScale) < 100;
  return inRange && flat.pivots?.rows.length === spec.pivots?.rows.length ? null : flat;
}
