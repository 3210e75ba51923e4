// The matrix M of a sample: its residual kernel Γ, on the complement of the chosen directions V.
import { cholesky, solveLower } from '../../../linalg/cholesky.js';
import { diagonalize } from '../../../linalg/eigen.js';
import { type Matrix, matrix, transpose } from '../../../linalg/matrix.js';
import { addScaled, dot, gram, multiplyTransposed, scaleEntries } from '../../../linalg/products.js';
import { tridiagonalize } from '../../../linalg/tridiagonal.js';
import { floats, scratch } from '../../../linalg/workspace.js';
import { addProduct } from '../../kernel/kernel.js';
import { range } from '../../numbers/arrays.js';
import { drawSelection, logElementary, selectionOf } from '../../numbers/elementary.js';
import { drawProjection, proposeFrom, tabulate } from '../../numbers/projection.js';
import type { Random } from '../../numbers/random.js';
import type { Head } from './directions.js';
import type { Frame } from './frame.js';

export interface Decomposed {
  /** `log e_e` of the eigenvalues of M. */
  logElementary: number;
  /** The projection DPP of V's columns and e eigenvectors of M. */
  draw(random: Random): number[];
}

/** It lives as long as the `scratch` it was made in. */
export class ResidualKernel {
  /** Of M. */
  readonly trace: number;
  private readonly gamma: Matrix;
  /** Q: an orthonormal basis of V's columns, a row each. */
  private readonly basis: Matrix;
  /** `QΓ` */
  private readonly along: Matrix;

  constructor(
    { reader, among }: Frame,
    private readonly rows: Int32Array,
    { chosen, scales }: Head,
  ) {
    const t = rows.length;
    const j = chosen.length;
    const coordinates = reader.load(rows);
    const { data, cols } = coordinates;
    const inverseRoots = floats(t);
    const columns = matrix(t, j);
    for (let a = 0; a < t; a++) {
      inverseRoots[a] = 1 / data[(a + 1) * cols - 1];
      data[(a + 1) * cols - 1] = 0;
      for (let b = 0; b < j; b++) columns.data[a * j + b] = data[a * cols + chosen[b]];
    }
    this.gamma = among(rows);
    addProduct(this.gamma, -1, coordinates, coordinates);
    scaleEntries(this.gamma, inverseRoots, inverseRoots);
    scaleEntries(columns, inverseRoots, scales);
    this.basis = orthonormalized(columns);
    this.along = multiplyTransposed(this.basis, this.gamma);
    let trace = -dot(this.basis.data, this.along.data);
    for (let a = 0; a < t; a++) trace += this.gamma.data[a * t + a];
    this.trace = trace;
  }

  /** M is formed as `(I − QᵀQ) Γ (I − QᵀQ)`, which only has j more eigenvalues of 0. Call it once. */
  decompose(e: number): Decomposed {
    const { gamma, basis, along, rows } = this;
    scratch(() => {
      const columns = transpose(basis);
      const half = transpose(along);
      addProduct(half, -0.5, columns, multiplyTransposed(along, basis));
      const cross = multiplyTransposed(columns, half);
      addScaled(cross.data, 1, transpose(cross).data);
      addScaled(gamma.data, -1, cross.data);
    });
    const { values, vectors } = diagonalize(tridiagonalize(gamma));
    // The rest are those zeros, or rounding error.
    const positive = values.slice(0, rows.length - basis.rows).filter((value) => value > 1e-12);
    return {
      logElementary: logElementary(positive, e),
      draw(random) {
        const k = basis.rows + e;
        const entries = floats(k * rows.length);
        entries.set(basis.data);
        entries.set(vectors(drawSelection(selectionOf(positive, e), random)).data, basis.data.length);
        const propose = proposeFrom(tabulate(entries, rows.length, floats(entries.length)), range(0, k), random);
        return drawProjection(k, propose, random).map((member) => rows[member]);
      },
    };
  }
}

/**
 * Cholesky QR, repeated until it starts from nearly orthonormal columns. A shift keeps the other rounds from failing,
 * and changes no span. It takes over `columns`, and returns them as rows.
 */
function orthonormalized(columns: Matrix): Matrix {
  const j = columns.cols;
  for (let round = 0; round < 8; round++) {
    const done = scratch(() => {
      const products = gram(transpose(columns));
      const { data } = products;
      let distance = dot(data, data) + j;
      for (let a = 0; a < j; a++) distance -= 2 * data[a * j + a];
      const near = distance < 0.25;
      if (!near) for (let a = 0; a < j; a++) data[a * j + a] *= 1 + 1e-13 * j;
      if (cholesky(products) >= 0) throw new Error('The directions of a sample are not finite.');
      solveLower(products, columns);
      return near;
    });
    if (done) return transpose(columns);
  }
  throw new Error('The directions of a sample are not independent.');
}
