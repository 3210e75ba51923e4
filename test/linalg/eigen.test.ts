import fc from 'fast-check';
import { EigenvalueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { diagonalize, eigenvalues } from '../../src/linalg/eigen.js';
import { matrixFrom, rowOf } from '../../src/linalg/matrix.js';
import { gram, multiplyTransposed } from '../../src/linalg/products.js';
import { tridiagonalize } from '../../src/linalg/tridiagonal.js';
import { scratch } from '../../src/linalg/workspace.js';
import { FAMILIES } from './spectra.js';
import { copyOf, expectClose, forAll, oracleOf, stream, symmetricEigen, tabulate } from './support.js';

const order = fc.integer({ min: 1, max: 40 });

function expectDecomposition(a) {
  const n = a.rows;
  const { values, vectors } = symmetricEigen(copyOf(a));
  const tolerance = 8 * (n + 2) * Number.EPSILON;
  const norm = Math.max(0, ...values.map(Math.abs));
  const stretched = tabulate(n, n, (i, j) => values[i] * vectors.data[i * n + j]);
  expect([...values]).toEqual([...values].sort((x, y) => y - x));
  expectClose(gram(vectors).data, tabulate(n, n, (i, j) => Number(i === j)).data, tolerance);
  expectClose(multiplyTransposed(vectors, a).data, stretched.data, tolerance * norm);
}

describe('the symmetric eigensolver', () => {
  it("finds ml-matrix's eigenvalues, and leaves the tridiagonal form intact", () => {
    forAll([order], ([n], random) => {
      const a = FAMILIES.indefinite(n, random);
      const expected = new EigenvalueDecomposition(oracleOf(a)).realEigenvalues.sort((x, y) => y - x);
      const t = tridiagonalize(a);
      const values = eigenvalues(t);
      expectClose(values, expected, 1e-13);
      expectClose(diagonalize(t).values, values, 0);
      expectClose(eigenvalues(t), values, 0);
    });
  });

  it.each(Object.entries(FAMILIES))('finds an orthonormal eigenbasis of %s matrices', (_name, family) => {
    forAll([order], ([n], random) => expectDecomposition(family(n, random)), 25);
    for (const n of [0, 1, 2, 151]) scratch(() => expectDecomposition(family(n, stream(11))));
  });

  it('draws every selection from one basis, also within a repeated eigenvalue', () => {
    const families = fc.constantFrom(...Object.values(FAMILIES));
    forAll([order, families, fc.array(fc.nat(), { maxLength: 20 })], ([n, family, picks], random) => {
      const a = family(n, random);
      const all = symmetricEigen(copyOf(a)).vectors;
      const indices = picks.map((pick) => pick % n);
      const expected = indices.flatMap((index) => [...rowOf(all, index)]);
      expectClose(diagonalize(tridiagonalize(a)).vectors(indices).data, expected, 0);
    });
  });

  it('refuses entries that are not finite, and eigenvectors that do not exist', () => {
    scratch(() => {
      for (const bad of [Number.NaN, Infinity]) {
        expect(() => symmetricEigen(matrixFrom([1, 0, bad, 0, 1, 0, bad, 0, 1], 3, 3))).toThrow('not finite');
      }
      const { vectors } = diagonalize(tridiagonalize(matrixFrom([2, 1, 1, 2], 2, 2)));
      expect(() => vectors([2])).toThrow('no eigenvector 2');
    });
  });
});
