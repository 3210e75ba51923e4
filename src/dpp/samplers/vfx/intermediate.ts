import { diagonalize, eigenvalues } from '../../../linalg/eigen.js';
import { scaleEntries } from '../../../linalg/products.js';
import { elementaryOfTridiagonal, type Tridiagonal, tridiagonalize } from '../../../linalg/tridiagonal.js';
import { floats } from '../../../linalg/workspace.js';
import type { Kernel } from '../../kernel/kernel.js';
import { range } from '../../numbers/arrays.js';
import { logElementary } from '../../numbers/elementary.js';
import { drawProjection, proposeFrom, tabulate } from '../../numbers/projection.js';
import type { Random } from '../../numbers/random.js';
import type { Sample } from './proposal.js';

/** Up to this k, no e_j on the way to e_k can leave the range of float64. */
const MOST_UNSCALED = 100;

/**
 * The paper's `L̃_ab = scale · L[σ_a, σ_b] / √(l_a l_b)`, in tridiagonal form. Equal rows are merged into one of their
 * total weight, which leaves the non-zero eigenvalues and the law of the items as they were.
 */
export class IntermediateKernel {
  private readonly positions: Int32Array;
  readonly reduced: Tridiagonal;

  constructor(
    private readonly kernel: Kernel,
    sample: Sample,
    scale: number,
  ) {
    const positions = new Int32Array(sample.size);
    const roots = floats(sample.size);
    let at = 0;
    sample.forEach((weight, position) => {
      positions[at] = position;
      roots[at++] = Math.sqrt(scale * weight);
    });
    const block = kernel.among(positions);
    scaleEntries(block, roots, roots);
    this.positions = positions;
    this.reduced = tridiagonalize(block);
  }

  /** e_k of the eigenvalues. */
  elementary(k: number): number {
    if (this.positions.length < k) return 0;
    if (k <= MOST_UNSCALED) return elementaryOfTridiagonal(this.reduced, k);
    return Math.exp(this.logElementary(k));
  }

  logElementary(k: number): number {
    return logElementary(eigenvalues(this.reduced), k);
  }

  /** `log det(I + L̃)` */
  logDeterminant(): number {
    const { diagonal, offDiagonal } = this.reduced;
    let total = 0;
    for (let i = 0, pivot = 1; i < diagonal.length; i++) {
      pivot = 1 + diagonal[i] - (i ? offDiagonal[i - 1] ** 2 / pivot : 0);
      total += Math.log(pivot);
    }
    return total;
  }

  /** Draws dataset rows from the projection DPP of the eigenvectors that `choose` picks by their eigenvalues. */
  draw(choose: (values: Float64Array) => number[], random: Random): number[] {
    const { values, vectors } = diagonalize(this.reduced);
    const { data, rows, cols } = vectors(choose(values));
    const propose = proposeFrom(tabulate(data, cols, floats(data.length)), range(0, rows), random);
    return drawProjection(rows, propose, random).map((member) => this.kernel.rowAt(this.positions[member]));
  }
}
