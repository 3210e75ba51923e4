// Included items. Raising an item's weight leaves the law of the slates that hold it as it was, so each is raised until
// most slates hold it, and the others are drawn again. See docs/algorithm.md.
import { cholesky, solveLower } from '../../../linalg/cholesky.js';
import { type Matrix, rowOf, transpose, vectorFrom, zeroMatrix } from '../../../linalg/matrix.js';
import { dot, gram, multiplyTransposed, scaleEntries } from '../../../linalg/products.js';
import { scratch } from '../../../linalg/workspace.js';
import type { Pivots } from '../../kernel/kernel.js';
import type { Similarity } from '../../kernel/similarity.js';
import { largest, range } from '../../numbers/arrays.js';
import { decompose } from '../../numbers/decompose.js';
import { drawIndependently } from '../../numbers/elementary.js';
import { drawProjection, proposeFrom, tabulate } from '../../numbers/projection.js';
import type { CoordinateReader } from '../../state/coordinates/reader.js';
import type { Design } from './design.js';
import { type DirectionProposal, logProduct } from './directions.js';
import type { Pins, Population } from './population.js';
import { damping, type Tilt } from './tilt.js';

/** Below this share of its own similarity, what an item adds to the other included ones is too fine for float32. */
const LEAST_PIVOT = 1e-5;
const MOST_ODDS = 20;

/** Also gives about the share of slates that will hold all the pins. Null if they are too nearly dependent. */
export function raise(
  similarity: Similarity,
  reader: CoordinateReader,
  { rows, factor }: Pivots,
  tilt: Tilt,
): { pins: Pins; chance: number } | null {
  const count = rows.length;
  return scratch(() => {
    const own = similarity.diagonal(similarity.load(rows));
    if (own.some((value, p) => factor[p * count + p] ** 2 < LEAST_PIVOT * value)) return null;
    // The odds of some items against their absence are about the determinant of this matrix.
    const damped = reader.gather(rows, range(0, tilt.masses.length));
    scaleEntries(damped, null, damping(tilt));
    const odds = gram(damped);
    const entries = reader.load(rows);
    const residuals = Array.from(rows, (_, p) => tilt.alpha * entries.data[(p + 1) * entries.cols - 1] ** 2);
    const inverse = zeroMatrix(count, count);
    for (let p = 0; p < count; p++) {
      odds.data[p * count + p] += residuals[p];
      inverse.data[p * count + p] = 1;
    }
    if (cholesky(odds) >= 0) return null;
    solveLower(odds, inverse);

    let chance = 1;
    const roots = residuals.map((residual, p) => {
      const plain = 1 / dot(rowOf(inverse, p), rowOf(inverse, p));
      // Higher odds lose fewer slates, but add to the residual. This balances the two.
      const wanted = Math.min(MOST_ODDS, Math.max(1, Math.sqrt(plain / residual)));
      chance *= wanted / (1 + wanted);
      return Math.sqrt(wanted / plain);
    });
    scaleEntries(entries, vectorFrom(roots), null);
    return { pins: { rows, entries: Float64Array.from(entries.data) }, chance };
  });
}

/**
 * Proposes J in proportion to `det((D + XᵀX)_JJ)`, with X the pins' rows: each direction by its own chance, together
 * with a DPP of those that the pins need. That is at least `det(C_JJ)` divided by e for each pin.
 */
export function pinnedDirections(design: Design, population: Population, tilt: Tilt): DirectionProposal {
  const { masses, alpha } = tilt;
  const m = masses.length;
  const { values, needed } = scratch(() => {
    const damped = population.pinned(range(0, m), damping(tilt));
    const { values, vectors } = decompose(gram(damped));
    const eigenvectors = multiplyTransposed(vectors, transpose(damped));
    scaleEntries(eigenvectors, vectorFrom(values.map((value) => 1 / Math.sqrt(value))), null);
    return { values, needed: tabulate(Float64Array.from(eigenvectors.data), m, new Float64Array(values.length * m)) };
  });
  const logWeights = design.logFactors.map((logFactor, e) => logFactor + e * Math.log(alpha));
  const logMost = largest(logWeights);
  return {
    seconds: 5e-6 + m * 1.5e-8,
    draw(random) {
      const kept = drawIndependently(values, 1, random);
      const forPins = drawProjection(kept.length, proposeFrom(needed, kept, random), random);
      const chosen = new Set([...forPins, ...drawIndependently(masses, alpha, random)]);
      const e = design.k - chosen.size;
      return e >= 0 && random() < Math.exp(logWeights[e] - logMost) ? Int32Array.from(chosen).sort() : null;
    },
    logBound(chosen) {
      const scaled = population.pinned(
        chosen,
        Float64Array.from(chosen, (column) => 1 / Math.sqrt(masses[column])),
      );
      return logProduct(masses, chosen) + logDeterminantPlusIdentity(gram(scaled)) + scaled.rows;
    },
  };
}

function logDeterminantPlusIdentity(products: Matrix): number {
  const { data, rows } = products;
  for (let p = 0; p < rows; p++) data[p * rows + p] += 1;
  cholesky(products);
  let total = 0;
  for (let p = 0; p < rows; p++) total += 2 * Math.log(data[p * rows + p]);
  return total;
}
