// A low-rank state after items are included or excluded. Only the small covariance is decomposed again. Each new
// eigenvector is a combination m of the old ones, and `(m·u)² ≤ ‖m‖₁ Σ |m_l| u_l²` lets the old tables propose for it.
import { type Matrix, matrixFrom, rowOf, rowsOf, transpose, vectorFrom } from '../../../linalg/matrix.js';
import { dot, gram, multiplyTransposed, multiplyVector, scaleEntries } from '../../../linalg/products.js';
import { scratch } from '../../../linalg/workspace.js';
import { addProduct, Kernel, type KernelShape } from '../../kernel/kernel.js';
import type { Restriction } from '../../kernel/restriction.js';
import { accumulate, sum } from '../../numbers/arrays.js';
import type { Propose } from '../../numbers/projection.js';
import { drawCumulative, type Random } from '../../numbers/random.js';
import { drawOnEigenvectors, type LowRankState, whiten } from '../../state/spectral/low-rank.js';
import type { Budget } from '../../work/budget.js';
import { eigenCost, productCost } from '../../work/cost.js';
import type { Eigenbasis } from './mixture.js';

/** Subtracting from the covariance leaves errors of about this share of its largest eigenvalue. */
const NOISE = 1e-13;
const BLOCK = 256;

export function updateCost(kernel: KernelShape, { rows }: Restriction): number {
  const d = kernel.similarity.dimensions;
  return eigenCost(d, d) + productCost(d, d, 2 * d + rows.size) + kernel.cost(rows.size, 0);
}

export function updatedBasis(base: Kernel, state: LowRankState, restriction: Restriction, budget: Budget): Eigenbasis {
  budget.spend(updateCost(base, restriction), 'Updating the decomposition');
  const d = base.similarity.dimensions;
  const old = state.directions;
  const kernel = new Kernel(base.similarity, { ...base.spec, pivots: restriction.included });
  const oldWhitening = matrixFrom(old.whitening, old.values.length, d);
  // Rows √λ·v, which stand for all the items: they have the same covariance.
  const summary = matrixFrom(old.whitening, old.values.length, d);
  scaleEntries(summary, vectorFrom(old.values), null);

  const all = whiten(remainingCovariance(kernel, summary, restriction.barred));
  const values = all.values.filter((value) => value > NOISE * old.values[0]);
  const whitening = rowsOf(all.whitening, 0, values.length);
  const combinations = multiplyTransposed(whitening, summary);
  const rank = combinations.cols;
  const totals = combinations.data.map(Math.abs);
  for (let j = 0; j < values.length; j++) accumulate(totals, j * rank, (j + 1) * rank);
  const norms = values.map((_, j) => totals[(j + 1) * rank - 1]);
  const tries = sum(norms.map((norm) => norm * norm)) / values.length || 1;

  function tryOnce(j: number, chosen: number[], out: Float64Array, random: Random): number {
    const l = drawCumulative(totals, j * rank, rank, random);
    const { positions, features } = drawOnEigenvectors(base, state, [l], () => rowOf(oldWhitening, l), random);
    const [position] = positions;
    if (restriction.barred.has(position)) return -1;
    const entries = multiplyVector(oldWhitening, features.data);
    const combination = rowOf(combinations, j);
    let ceiling = 0;
    for (let i = 0; i < rank; i++) ceiling += Math.abs(combination[i]) * entries[i] * entries[i];
    if (random() * norms[j] * ceiling >= dot(combination, entries) ** 2) return -1;
    for (let i = 0; i < chosen.length; i++) out[i] = dot(rowOf(combinations, chosen[i]), entries);
    return position;
  }

  return {
    kernel,
    key: null,
    values,
    proposalNumbers: () => tries * (d * (4 * old.group + rank) + 5000),
    propose:
      (chosen: number[], random: Random): Propose =>
      (out) => {
        const j = Math.floor(random() * chosen.length);
        for (let attempt = 0; ; attempt++) {
          budget.overrun(attempt > 10 * tries ? productCost(2, d, rank) + 1e-6 : 0);
          const position = scratch(() => tryOnce(chosen[j], chosen, out, random));
          if (position >= 0) return position;
        }
      },
    entryNumbers: d * rank,
    entries: (positions) => multiplyTransposed(kernel.features(kernel.load(positions)), whitening),
  };
}

function remainingCovariance(kernel: Kernel, summary: Matrix, barred: Set<number>): Matrix {
  const directions = kernel.pivotDirections();
  const projected = matrixFrom(summary.data, summary.rows, summary.cols);
  addProduct(projected, -1, multiplyTransposed(summary, transpose(directions)), directions);
  const covariance = gram(transpose(projected));
  const positions = Int32Array.from(barred);
  for (let start = 0; start < positions.length; start += BLOCK) {
    scratch(() => {
      const columns = transpose(kernel.features(kernel.load(positions.subarray(start, start + BLOCK))));
      addProduct(covariance, -1, columns, columns);
    });
  }
  return covariance;
}
