// Registration: what is computed once for a dataset. Everything but `items` is plain data that threads can exchange.

import { scratch } from '../linalg/workspace.js';
import type { Items } from './kernel/items.js';
import { Kernel, type KernelSpec, weightedSpec } from './kernel/kernel.js';
import { settleSimilarity } from './kernel/settle.js';
import { Similarity, type SimilaritySpec } from './kernel/similarity.js';
import { shareable } from './numbers/shared.js';
import { resolvedSize } from './numbers/spectrum.js';
import { DEFAULT_MAX_K, type KernelDescription, type KernelOptions } from './options.js';
import { beginCoordinates, finishCoordinates } from './samplers/split/builder.js';
import { NYSTROM } from './samplers/vfx/builder.js';
import {
  runStateShard,
  type State,
  type StatePass,
  type ShardResult as StateResult,
  type StateStep,
} from './state/build.js';
import { type ProjectedShard, type ProjectionPass, projectShard } from './state/coordinates/pass.js';
import { bytesOfShards } from './state/coordinates/shard.js';
import type { NystromState } from './state/nystrom/state.js';
import { SPECTRAL } from './state/spectral/builder.js';
import { lowRankCost } from './state/spectral/low-rank.js';
import { type Budget, unlimitedBudget } from './work/budget.js';
import { isDecline } from './work/decline.js';

export type ShardResult = StateResult | ProjectedShard;

/** Raise it whenever `Prepared` changes its shape or meaning: stored states of other versions are rebuilt. */
export const STATE_VERSION = 2;

/** Up to this many items the whole decomposition takes under a second, and then serves any k at little cost. */
const MOST_DENSE = 1000;

/** The most that coordinates may take: where the user gave a maxK, and where nobody asked for large slates. */
const COORDINATE_BYTES = { asked: 2.5 * 2 ** 30, unasked: 160 * 2 ** 20 };

interface Settled {
  similarity: SimilaritySpec;
  maxK: number;
  /** The Nyström size, where the user fixed it. */
  fixedLandmarks?: number;
  coordinateBytes: number;
  warnings: string[];
}

export interface Prepared extends Settled {
  kernel: KernelDescription;
  method: 'vfx' | 'spectral';
  landmarks: number;
  state: State;
}

/** `bulkBytes` is what all its shards will return in arrays that may be moved to disk at once (state/bulk.ts). */
export type Pass = (StatePass | (ProjectionPass & { kernel: KernelSpec; state: NystromState })) & {
  settled: Settled;
  bulkBytes?: number;
};
export type Step = { prepared: Prepared } | { pass: Pass };

/** The log of each item's q², or null when all are 1. */
export function logWeightsOf({ quality }: Items): Float64Array | null {
  if (!quality) return null;
  const logWeights = shareable<Float64Array>(Float64Array, quality.length);
  for (let i = 0; i < quality.length; i++) logWeights[i] = 2 * Math.log(quality[i]);
  return logWeights;
}

export function beginPreparation(items: Items, options: KernelOptions, tick?: () => void): Step {
  const budget = unlimitedBudget(tick);
  const { maxK = DEFAULT_MAX_K, landmarks } = options;
  const { spec, warnings } = settleSimilarity(items, options, budget);
  return scratch(() => {
    const kernel = new Kernel(new Similarity(items, spec), weightedSpec(null, logWeightsOf(items)));
    const spectral = landmarks === undefined && (kernel.size <= MOST_DENSE || lowRankCost(kernel) < Infinity);
    const workload = { k: maxK, draws: drawsOf(kernel), landmarks };
    const step = (spectral ? SPECTRAL : NYSTROM).begin(kernel, workload, budget);
    const coordinateBytes = options.maxK === undefined ? COORDINATE_BYTES.unasked : COORDINATE_BYTES.asked;
    return advance(
      kernel,
      step,
      { similarity: spec, maxK, fixedLandmarks: landmarks, coordinateBytes, warnings },
      budget,
    );
  });
}

export function runShard(items: Items, pass: Pass, shard: number, tick: () => void = () => {}): ShardResult {
  return scratch(() => {
    const kernel = kernelOf(items, pass);
    return pass.phase === 'projecting'
      ? projectShard(kernel, pass, shard, tick)
      : runStateShard(kernel, pass, shard, tick);
  });
}

export function continuePreparation(items: Items, pass: Pass, results: ShardResult[], tick?: () => void): Step {
  return scratch(() => {
    const kernel = kernelOf(items, pass);
    if (pass.phase === 'projecting') {
      const coordinates = finishCoordinates(pass, results as ProjectedShard[]);
      return settle(kernel, { ...pass.state, coordinates }, pass.settled);
    }
    const budget = unlimitedBudget(tick);
    const builder = pass.phase === 'scoring' ? NYSTROM : SPECTRAL;
    return advance(kernel, builder.resume(kernel, pass, results as StateResult[], budget), pass.settled, budget);
  });
}

/** The whole preparation on this thread. */
export function prepare(items: Items, options: KernelOptions): Prepared {
  let step = beginPreparation(items, options);
  while ('pass' in step) {
    const { pass } = step;
    const results = Array.from({ length: pass.shards }, (_, shard) => runShard(items, pass, shard));
    step = continuePreparation(items, pass, results);
  }
  return step.prepared;
}

function kernelOf(items: Items, pass: Pass): Kernel {
  return new Kernel(new Similarity(items, pass.settled.similarity), pass.kernel);
}

/** A larger dataset is taken to serve more slates, so that its landmarks are as many as a small one's. */
function drawsOf({ size }: Kernel): number {
  return Math.max(100, size / 20);
}

/** The next pass, if the state needs one or coordinates would pay. */
function advance(kernel: Kernel, step: StateStep, settled: Settled, budget: Budget): Step {
  if (isDecline(step)) throw new Error(`A preparation has no work limit, and yet: ${step.reason}`);
  if ('pass' in step) return { pass: { ...step.pass, settled } };
  const { state } = step;
  if (state.kind !== 'nystrom') return settle(kernel, state, settled);
  const { maxK, fixedLandmarks: landmarks, coordinateBytes: mostBytes } = settled;
  const pass = beginCoordinates(kernel, state, { maxK, draws: drawsOf(kernel), mostBytes, landmarks }, budget);
  if (!pass) return settle(kernel, state, settled);
  const bulkBytes = bytesOfShards(kernel.size, pass.basis.directions);
  return { pass: { ...pass, kernel: kernel.spec, state, settled, bulkBytes } };
}

function settle({ similarity, size }: Kernel, state: State, settled: Settled): Step {
  const { centre: _centre, ...kernel } = settled.similarity;
  const warnings = [...settled.warnings];
  const wanted = Math.min(settled.maxK, size);
  const rank = resolvedSize(state.spectrum, wanted, similarity.margin);
  if (rank < wanted && !similarity.items.quality) {
    warnings.push(`The kernel's rank is about ${rank}, so larger slates may be impossible. A ridge allows any size.`);
  }
  const [method, landmarks] =
    state.kind === 'nystrom' ? (['vfx', state.basis.landmarks.length] as const) : (['spectral', 0] as const);
  return { prepared: { ...settled, warnings, kernel, method, landmarks, state } };
}
