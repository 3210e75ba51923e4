// The directions of a slate that must hold some items: a projection DPP of those items' rows picks one direction for
// each, and the others join independently. Under a ridge each item has a direction of its own too. See docs/low-rank.md.
import { type Matrix, matrixFrom, vectorFrom, zeroMatrix } from '../../../linalg/matrix.js';
import { multiplyTransposed, scaleEntries } from '../../../linalg/products.js';
import { floats, scratch } from '../../../linalg/workspace.js';
import { largest } from '../../numbers/arrays.js';
import { drawIndependently } from '../../numbers/elementary.js';
import { orthonormalize } from '../../numbers/orthonormal.js';
import { drawProjection, proposeFrom, tabulate } from '../../numbers/projection.js';
import type { Random } from '../../numbers/random.js';
import { solveAlpha } from '../../numbers/solve.js';
import { alphaForSize, type ScaledSize } from '../../numbers/spectrum.js';
import type { LowRankView } from '../../state/spectral/view.js';
import type { Ridge } from './ridge.js';

/** The directions of one trial. */
export interface Choice {
  directions: number[];
  /** The included items, by their place in the list, that these directions span. The others count as lone items. */
  spanned: number[];
}

/** Tries for the right size in one trial. A trial that runs out of them is rejected. */
const MOST_TRIES = 100;
/** An included item with more than this share of its squared length outside the old directions needs a new state. */
const MOST_OUTSIDE = 1e-13;

/** The included items' entries in the old eigenvectors, a row each and unweighted; null if those do not span them. */
export function includedEntries({ kernel: { similarity }, state }: LowRankView, rows: Int32Array): Matrix | null {
  const { values, whitening } = state.directions;
  const { points, norms } = similarity.load(rows);
  const entries = multiplyTransposed(points, matrixFrom(whitening, values.length, similarity.dimensions));
  for (let i = 0; i < rows.length && values.length < similarity.dimensions; i++) {
    let outside = norms[i];
    for (let j = 0; j < values.length; j++) outside -= values[j] * entries.data[i * values.length + j] ** 2;
    if (outside > MOST_OUTSIDE * norms[i]) return null;
  }
  return entries;
}

export class IncludedDirections {
  /** The items' coordinates on the directions, and then on their own ones. */
  private readonly coordinates: Matrix;
  /** The same, scaled for the last α and made orthonormal. */
  private readonly rows: Matrix;

  /** `values` are the eigenvalues, or what stands in for them after changes. */
  constructor(
    { kernel, state }: LowRankView,
    entries: Matrix,
    private readonly values: Float64Array,
    private readonly ridge: Ridge | null,
  ) {
    const [count, rank] = [entries.rows, values.length];
    const cols = rank + (ridge ? count : 0);
    this.coordinates = zeroMatrix(count, cols);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < rank; j++) {
        this.coordinates.data[i * cols + j] = entries.data[i * rank + j] * Math.sqrt(state.directions.values[j]);
      }
      if (ridge) this.coordinates.data[i * cols + rank + i] = Math.sqrt(kernel.similarity.spec.ridge);
    }
    this.rows = zeroMatrix(count, cols);
  }

  /** The mean number of items that the low-rank part draws besides the included ones, at the reduced α. */
  meanSpanned(alpha: number): number {
    const { values, rows } = this;
    rows.data.set(this.coordinates.data);
    const independent = scratch(() => {
      const scales = floats(rows.cols).fill(1);
      for (let j = 0; j < values.length; j++) scales[j] = 1 / Math.sqrt(1 + alpha * values[j]);
      scaleEntries(rows, null, scales);
      return orthonormalize(rows) > -Infinity;
    });
    let mean = 0;
    for (let j = 0; j < values.length; j++) {
      let picked = 0;
      for (let i = 0; i < rows.rows; i++) picked += rows.data[i * rows.cols + j] ** 2;
      mean += ((1 - picked) * alpha * values[j]) / (1 + alpha * values[j]);
    }
    return independent ? mean : Number.NaN;
  }

  /** Null if no α gives about this size. */
  chooser(size: ScaledSize): ((random: Random) => Choice | null) | null {
    const { values, ridge, rows } = this;
    const [count, rank] = [rows.rows, values.length];
    const alpha = 'k' in size ? this.alphaFor(size.k) : (ridge?.reduced(size.alpha) ?? size.alpha);
    if (alpha === null || Number.isNaN(this.meanSpanned(alpha))) return null;
    const table = tabulate(vectorFrom(rows.data), rows.cols, floats(rows.data.length));
    const all = Array.from({ length: count }, (_, i) => i);
    const fits = 'k' in size ? sizeTest(size.k, Math.min(size.k, rank), alpha, ridge) : null;
    return (random) => {
      for (let tries = 0; tries < MOST_TRIES; tries++) {
        const picked = scratch(() => drawProjection(count, proposeFrom(table, all, random), random));
        const directions = picked.filter((j) => j < rank);
        const held = directions.length;
        for (const j of drawIndependently(values, alpha, random)) if (!picked.includes(j)) directions.push(j);
        if (fits && !(random() < (fits[directions.length - held] ?? 0))) continue;
        return { directions, spanned: all.filter((i) => !picked.includes(rank + i)) };
      }
      return null;
    };
  }

  /** Any α is exact for a k-DPP, and one whose mean size is about k needs the fewest tries. */
  private alphaFor(k: number): number | null {
    const { values, ridge } = this;
    const size = ridge ? k : Math.min(k, values.length - this.rows.rows - 0.25);
    const meanAt = (alpha: number): number => {
      const spanned = this.meanSpanned(alpha);
      return spanned + (ridge?.meanCount(spanned, alpha) ?? 0);
    };
    if (!(size > 0)) return null;
    return solveAlpha(meanAt, size, alphaForSize({ values, rest: ridge?.trace ?? 0 }, size), 0.2 * Math.sqrt(size));
  }
}

/** For each number of items that the low-rank part of DPP(αL) draws, the probability of keeping it for a k-DPP. */
function sizeTest(k: number, most: number, alpha: number, ridge: Ridge | null): Float64Array {
  if (!ridge) return new Float64Array(k + 1).fill(1, k);
  const logs = ridge.logWeights(k, most).map((logWeight, j) => logWeight - j * Math.log(alpha));
  const top = largest(logs);
  return logs.map((log) => Math.exp(log - top));
}
