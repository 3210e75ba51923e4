import { DppError } from '../../../errors.js';
import { cholesky } from '../../../linalg/cholesky.js';
import type { Matrix } from '../../../linalg/matrix.js';
import { scratch } from '../../../linalg/workspace.js';
import { type Kernel, positionOf } from '../../kernel/kernel.js';
import { sum } from '../../numbers/arrays.js';
import { drawIndependently, drawSelection, selectionChances, selectionOf } from '../../numbers/elementary.js';
import { drawProjection, type Propose } from '../../numbers/projection.js';
import type { Random } from '../../numbers/random.js';
import { meanSize, type ScaledSize } from '../../numbers/spectrum.js';
import type { Plan, Probabilities } from '../../strategy.js';
import type { Budget } from '../../work/budget.js';
import { loopCost, productCost, projectionCost } from '../../work/cost.js';

/** A kernel's eigendecomposition, however it is kept. */
export interface Eigenbasis {
  kernel: Kernel;
  /** Names `values` in the cache. */
  key: string | null;
  values: Float64Array;
  /** The numbers that a proposal reads, with so many eigenvectors chosen. */
  proposalNumbers(chosen: number): number;
  propose(chosen: number[], random: Random): Propose;
  /** The numbers that `entries` reads for an item. */
  entryNumbers: number;
  /** These items' entries in all the eigenvectors, a row an item. */
  entries(positions: Int32Array): Matrix;
}

/** The law of the eigenvectors that a draw uses. */
export interface Mixture {
  choose(random: Random): number[];
  /** How likely each is to be chosen. */
  chances: Float64Array;
  /** The log of the sum of all slates' determinants. */
  logNormalizer: number;
}

export function mixtureOf({ values, key }: Eigenbasis, size: ScaledSize, budget: Budget): Mixture {
  if ('alpha' in size) {
    const { alpha } = size;
    return {
      choose: (random) => drawIndependently(values, alpha, random),
      chances: values.map((value) => (alpha * value) / (1 + alpha * value)),
      logNormalizer: sum(values.map((value) => Math.log1p(alpha * value))),
    };
  }
  const { selection, chances } = budget.remember(key && `${key} k=${size.k}`, () => {
    budget.spend(loopCost(4 * values.length * size.k), 'Weighing the eigenvectors');
    const weighed = selectionOf(values, size.k);
    return { selection: weighed, chances: selectionChances(weighed) };
  });
  return { choose: (random) => drawSelection(selection, random), chances, logNormalizer: selection.logElementary };
}

/** A DPP is a mixture of projection DPPs: choose eigenvectors, then draw as many items from their span. */
export function spectralPlan(basis: Eigenbasis, mixture: Mixture, size: ScaledSize): Plan {
  const { kernel, values } = basis;
  const items = 'k' in size ? size.k : meanSize({ values, rest: 0 }, size.alpha);
  return {
    method: 'spectral',
    exact: true,
    perSlate: projectionCost(items, basis.proposalNumbers(items)) + loopCost(5 * values.length),
    draw(random: Random) {
      const chosen = mixture.choose(random);
      const positions = drawProjection(chosen.length, basis.propose(chosen, random), random);
      return { rows: positions.map((position) => kernel.rowAt(position)) };
    },
    probabilities: {
      perSlate: 5e-6 + kernel.cost(2 * items, items) + productCost(items, 2, basis.entryNumbers + items * items),
      of: (rows) => scratch(() => probabilitiesOf(basis, mixture, size, rows)),
    },
  };
}

export function inclusionOf(basis: Eigenbasis, { chances }: Mixture, positions: Int32Array): number[] {
  const { data, cols } = basis.entries(positions);
  return Array.from(positions, (_, i) => {
    let total = 0;
    for (let j = 0; j < cols; j++) total += chances[j] * data[i * cols + j] ** 2;
    return Math.min(1, total);
  });
}

function probabilitiesOf(basis: Eigenbasis, mixture: Mixture, size: ScaledSize, rows: number[]): Probabilities {
  const positions = Int32Array.from(rows, (row) => positionOf(basis.kernel.spec, row));
  const factor = basis.kernel.among(positions);
  if (cholesky(factor) >= 0) {
    throw new DppError(
      'invalid_kernel',
      'The items are too nearly alike for a probability to be computed. Leave withProbabilities out.',
    );
  }
  const logAlpha = 'alpha' in size ? Math.log(size.alpha) : 0;
  let logWeight = 0;
  for (let j = 0; j < factor.rows; j++) logWeight += logAlpha + 2 * Math.log(factor.data[j * factor.cols + j]);
  return {
    inclusion: inclusionOf(basis, mixture, positions),
    logProbability: Math.min(0, logWeight - mixture.logNormalizer),
  };
}
