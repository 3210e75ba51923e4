// The true eigenvectors of a low-rank kernel that was changed or restricted, from its d × d covariance alone.
// Probabilities need them; draws do not.
import { cholesky, solveLower } from '../../../linalg/cholesky.js';
import { type Matrix, matrixFrom, rowsOf, transpose, vectorFrom, zeroMatrix } from '../../../linalg/matrix.js';
import { multiplyTransposed, scaleEntries } from '../../../linalg/products.js';
import { scratch } from '../../../linalg/workspace.js';
import { addProduct, type KernelShape, type Pivots } from '../../kernel/kernel.js';
import type { Similarity } from '../../kernel/similarity.js';
import { largest } from '../../numbers/arrays.js';
import { kept } from '../../numbers/shared.js';
import { addCovariance, type Drift } from '../../state/spectral/drift.js';
import { type Directions, whiten } from '../../state/spectral/low-rank.js';
import type { LowRankView } from '../../state/spectral/view.js';
import type { Budget } from '../../work/budget.js';
import { eigenCost, productCost } from '../../work/cost.js';
import type { Eigenbasis } from './probabilities.js';

/** Subtracting from the covariance leaves errors of about this share of its largest eigenvalue. */
const NOISE = 1e-13;

/** What a request does to a view. The barred items are positions, and hold the included ones that the view has. */
export interface Conditions {
  included: Pivots | null;
  barred: ReadonlySet<number>;
}

export const NO_CONDITIONS: Conditions = { included: null, barred: new Set() };

type Decomposition = Pick<Directions, 'values' | 'whitening'>;

export function decompositionCost(kernel: KernelShape, barred: number): number {
  const d = kernel.similarity.dimensions;
  return eigenCost(d, d) + productCost(d, d, 4 * d + 1.5 * barred) + kernel.cost(barred, 0);
}

export function eigenbasisOf(view: LowRankView, drift: Drift | null, given: Conditions, budget: Budget): Eigenbasis {
  const { kernel, state, key } = view;
  const { similarity } = kernel;
  const { included, barred } = given;
  const restricted = included !== null || barred.size > 0;
  const { values, whitening } =
    drift || restricted
      ? budget.remember(restricted ? null : `${key} eigenvectors`, () => {
          budget.spend(decompositionCost(kernel, barred.size), 'Updating the decomposition');
          return scratch(() => decomposeRemaining(view, drift, given, budget));
        })
      : state.directions;
  const d = similarity.dimensions;
  return {
    kernel,
    values,
    entryNumbers: d * values.length,
    entries: (positions) =>
      multiplyTransposed(kernel.features(kernel.load(positions)), matrixFrom(whitening, values.length, d)),
    among(positions) {
      const batch = kernel.load(positions);
      const block = kernel.between(batch, batch);
      if (!included) return block;
      const along = multiplyTransposed(kernel.features(batch), includedDirections(similarity, included));
      addProduct(block, -1, along, along);
      return block;
    },
  };
}

function decomposeRemaining(view: LowRankView, drift: Drift | null, given: Conditions, budget: Budget): Decomposition {
  const { similarity } = view.kernel;
  const old = view.state.directions;
  const rank = old.values.length;
  const covariance = drift ? matrixFrom(drift.covariance, rank, rank) : identity(rank);
  addCovariance(covariance, -1, view, Int32Array.from(given.barred), budget);
  // Rows √λ·v, which turn an item's entries in the old eigenvectors back into its features.
  let loadings = matrixFrom(old.whitening, rank, similarity.dimensions);
  scaleEntries(loadings, vectorFrom(old.values), null);
  const conditioning = given.included && conditioningOf(similarity, given.included);
  loadings = conditioning ? multiplyTransposed(transpose(conditioning), loadings) : transpose(loadings);

  const all = whiten(multiplyTransposed(multiplyTransposed(loadings, covariance), loadings));
  const top = largest(drift?.values ?? old.values);
  const values = all.values.filter((value) => value > NOISE * top);
  const whitening = rowsOf(all.whitening, 0, values.length);
  return { values, whitening: kept((conditioning ? multiplyTransposed(whitening, conditioning) : whitening).data) };
}

/** Rows E such that including the items takes `Eφ · Eψ` from the similarity of φ and ψ. */
function includedDirections(similarity: Similarity, { rows, factor }: Pivots): Matrix {
  const columns = transpose(similarity.load(rows).points);
  solveLower(matrixFrom(factor, rows.length, rows.length), columns);
  return transpose(columns);
}

/** A matrix G with `GGᵀ = I − EᵀE`, so that Gᵀφ are the conditioned features. Without a ridge that is a projection. */
function conditioningOf(similarity: Similarity, included: Pivots): Matrix {
  const columns = transpose(includedDirections(similarity, included));
  const left = identity(similarity.dimensions);
  addProduct(left, -1, columns, columns);
  if (similarity.spec.ridge === 0) return left;
  // A ridge far below the included items' lengths can leave a pivot that rounds to nothing.
  for (let j = 0; j < left.rows; j++) left.data[j * left.rows + j] += NOISE;
  if (cholesky(left) >= 0) throw new Error('The conditioned kernel is not positive definite.');
  return left;
}

function identity(order: number): Matrix {
  const result = zeroMatrix(order, order);
  for (let j = 0; j < order; j++) result.data[j * order + j] = 1;
  return result;
}
