// Tells a store when changes have made a Nyström state so poor that preparing the items again will pay.
import { scratch } from '../../../../linalg/workspace.js';
import type { Items } from '../../../kernel/items.js';
import type { Kernel } from '../../../kernel/kernel.js';
import { Similarity } from '../../../kernel/similarity.js';
import { largest } from '../../../numbers/arrays.js';
import { alphaForSize, resolvedSize } from '../../../numbers/spectrum.js';
import type { Prepared } from '../../../prepare.js';
import { projector } from '../../../state/nystrom/basis.js';
import { EnergyWriter, type NystromState, ridgeMetric, scoresOf } from '../../../state/nystrom/state.js';
import { grownKernel } from './kernels.js';

/** Of a list of rows, the latest few and the one of highest quality are scored, and a sample of the others. */
const LATEST = 8;
const SAMPLED = 40;
/** Added score beyond what so many ordinary items would bring lowers acceptance by up to its exponential. */
const MOST_GAINED = 2;
/** An item that nearly every slate had has a score of about 1. */
const MOST_LOST = 0.75;
/** Ordinary items differ too, so rows stand out only at this multiple of the mean score. */
const UNUSUAL = 2;

/**
 * Whether the added or the removed rows weigh far more in slates of `maxK` than their number would suggest. It reads
 * about a hundred vectors and the landmarks', whatever the dataset's size. False for other kinds of state.
 */
export function hasDrifted(items: Items, { state, similarity: spec, maxK }: Prepared): boolean {
  const { changes } = items;
  if (!changes || state.kind !== 'nystrom' || state.kernel.rows || state.kernel.pivots) return false;
  return scratch(() => {
    const similarity = new Similarity(items, spec);
    const k = resolvedSize(state.spectrum, Math.min(maxK, changes.baseCount), similarity.margin);
    if (k === 0) return items.vectors.count > changes.baseCount;
    const score = scorer(grownKernel(similarity, state.kernel), state, k);
    const standsOut = (count: number, rowAt: (at: number) => number, most: number): boolean => {
      const { rows, weights } = sampleOf(count, rowAt, items.quality);
      const scores = count > 0 ? score(rows) : new Float64Array(0);
      const ordinary = (UNUSUAL * k) / changes.baseCount;
      const mass = scores.reduce((total, value, at) => total + value * weights[at], 0);
      return !(mass < most + count * ordinary && largest(scores) < most + ordinary);
    };
    return (
      standsOut(items.vectors.count - changes.baseCount, (at) => changes.baseCount + at, MOST_GAINED) ||
      standsOut(changes.removed.length, (at) => changes.removed[at], MOST_LOST)
    );
  });
}

function scorer(kernel: Kernel, state: NystromState, k: number): (rows: Int32Array) => Float64Array {
  const project = projector(kernel, state.basis);
  const metric = ridgeMetric(state, alphaForSize(state.spectrum, k - 0.1));
  return (rows) => {
    const batch = kernel.load(rows);
    const writer = new EnergyWriter(rows.length, state.basis.bandEnds, state.unit, kernel.similarity.margin);
    writer.add(project(batch), kernel.diagonal(batch));
    return scoresOf({ ...state, shards: [writer.energies.values] }, metric);
  };
}

/** Rows, and how many each stands for. */
function sampleOf(
  count: number,
  rowAt: (at: number) => number,
  quality: Float64Array | null,
): { rows: Int32Array; weights: number[] } {
  const weights = new Map<number, number>();
  const earlier = Math.max(0, count - LATEST);
  const sampled = Math.min(SAMPLED, earlier);
  for (let i = 0; i < sampled; i++) weights.set(Math.floor(((i + 0.5) * earlier) / sampled), earlier / sampled);
  for (let at = earlier; at < count; at++) weights.set(at, 1);
  if (quality && count > 0) {
    let heaviest = 0;
    for (let at = 1; at < count; at++) if (quality[rowAt(at)] > quality[rowAt(heaviest)]) heaviest = at;
    weights.set(heaviest, 1);
  }
  return { rows: Int32Array.from(weights.keys(), rowAt), weights: [...weights.values()] };
}
