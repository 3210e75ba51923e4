import fc from 'fast-check';
import { CholeskyDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { cholesky, solveLower, solveLowerTransposed } from '../../src/linalg/cholesky.js';
import { matrix, rowsOf, transpose } from '../../src/linalg/matrix.js';
import { gram } from '../../src/linalg/products.js';
import { scratch } from '../../src/linalg/workspace.js';
import {
  copyOf,
  expectClose,
  forAll,
  oracleOf,
  plainProduct,
  positiveSize,
  randomMatrix,
  size,
  stream,
} from './support.js';

const positiveDefinite = (n, random) => copyOf(gram(randomMatrix(n, 2 * n + 5, random)));

function expectSolutions(l, b) {
  const forward = copyOf(b);
  const backward = copyOf(b);
  solveLower(l, forward);
  solveLowerTransposed(l, backward);
  expectClose(plainProduct(forward, l).data, b.data, 1e-12);
  expectClose(plainProduct(backward, transpose(l)).data, b.data, 1e-12);
}

describe('the Cholesky factor', () => {
  it("matches ml-matrix's", () => {
    forAll([positiveSize], ([n], random) => {
      const a = positiveDefinite(n, random);
      const expected = new CholeskyDecomposition(oracleOf(a)).lowerTriangularMatrix.to1DArray();
      expect(cholesky(a)).toBe(-1);
      expectClose(a.data, expected, 1e-12);
    });
  });

  it('stops at the first pivot that is not positive, with the rows before it factored', () => {
    forAll([positiveSize, fc.nat(), fc.constantFrom(0, -1, Number.NaN)], ([n, place, bad], random) => {
      const a = positiveDefinite(n, random);
      const intact = copyOf(a);
      const row = place % n;
      a.data[row * n + row] = bad;
      cholesky(intact);
      expect(cholesky(a)).toBe(row);
      expectClose(rowsOf(a, 0, row).data, rowsOf(intact, 0, row).data, 0);
    });
  });

  it('solves for any number of rows', () => {
    forAll([size, size], ([n, rows], random) => {
      const l = positiveDefinite(n, random);
      expect(cholesky(l)).toBe(-1);
      expectSolutions(l, randomMatrix(rows, n, random));
    });
  });

  it('factors and solves across cache blocks', () => {
    scratch(() => {
      const a = positiveDefinite(531, stream(5));
      const l = copyOf(a);
      expect(cholesky(l)).toBe(-1);
      expectClose(gram(l).data, a.data, 1e-11);
      expectSolutions(l, randomMatrix(7, 531, stream(6)));
    });
  });

  it('refuses shapes that do not fit', () => {
    expect(() => scratch(() => cholesky(matrix(2, 3)))).toThrow('is 3, and must be 2');
    expect(() => scratch(() => solveLower(matrix(2, 2), matrix(2, 5)))).toThrow('is 5, and must be 2');
  });
});
