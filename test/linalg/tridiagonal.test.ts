import fc from 'fast-check';
import { EigenvalueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { matrixFrom } from '../../src/linalg/matrix.js';
import { gram } from '../../src/linalg/products.js';
import { elementaryOfTridiagonal, tridiagonalize } from '../../src/linalg/tridiagonal.js';
import { scratch } from '../../src/linalg/workspace.js';
import { FAMILIES } from './spectra.js';
import { copyOf, expectClose, forAll, oracleOf, randomMatrix, size, sum } from './support.js';

const squares = (values) => sum(values.length, (i) => values[i] ** 2);

/** e_0 to e_n, from the product of (1 + λz). */
function elementary(values) {
  const e = [1, ...values.map(() => 0)];
  for (const value of values) for (let k = values.length; k > 0; k--) e[k] += value * e[k - 1];
  return e;
}

describe('the tridiagonal form', () => {
  it('keeps the Frobenius norm, and has the same bits at any alignment', () => {
    forAll([size, fc.constantFrom(...Object.values(FAMILIES))], ([n, family], random) => {
      const a = family(n, random);
      const norm = squares(a.data);
      const aligned = tridiagonalize(matrixFrom(a.data, n, n));
      const { diagonal, offDiagonal } = tridiagonalize(a);
      expectClose([squares(diagonal) + 2 * squares(offDiagonal)], [norm], 1e-11 * norm);
      expectClose([...diagonal, ...offDiagonal], [...aligned.diagonal, ...aligned.offDiagonal], 0);
    });
  });

  it("gives every e_k of ml-matrix's eigenvalues", () => {
    forAll([fc.integer({ min: 1, max: 60 })], ([n], random) => {
      const a = gram(randomMatrix(n, 2 * n + 3, random));
      const t = tridiagonalize(copyOf(a));
      const expected = elementary(new EigenvalueDecomposition(oracleOf(a)).realEigenvalues);
      const errors = expected.map((value, k) => elementaryOfTridiagonal(t, k) / value - 1);
      expectClose(errors, new Float64Array(n + 1), 1e-11);
      expect(elementaryOfTridiagonal(t, n + 1)).toBe(0);
    });
  });

  it('gives an e_k at rounding level beyond the rank', () => {
    forAll([fc.integer({ min: 4, max: 40 })], ([n], random) => {
      const t = tridiagonalize(FAMILIES['rank-three'](n, random));
      const [trace, top, beyond] = [1, 3, 4].map((k) => elementaryOfTridiagonal(t, k));
      expect(Math.abs(beyond)).toBeLessThan(1e-13 * top * trace);
    });
  });

  it('has e_0 = 1 when empty, and no negative degree', () => {
    scratch(() => {
      const t = tridiagonalize(matrixFrom([], 0, 0));
      expect(elementaryOfTridiagonal(t, 0)).toBe(1);
      expect(() => elementaryOfTridiagonal(t, -1)).toThrow('degree -1');
    });
  });
});
