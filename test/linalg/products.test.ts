import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { matrix, matrixFrom, rowsOf, transpose } from '../../src/linalg/matrix.js';
import { addScaled, dot, gram, multiplyTransposed, multiplyVector, scaleEntries } from '../../src/linalg/products.js';
import { scratch } from '../../src/linalg/workspace.js';
import {
  expectClose,
  forAll,
  plainProduct,
  positiveSize,
  randomMatrix,
  randomSingles,
  randomVector,
  size,
  stream,
  sum,
  tabulate,
} from './support.js';

describe('matrix products', () => {
  it('match the definition', () => {
    forAll([size, size, size], ([rows, cols, inner], random) => {
      const a = randomMatrix(rows, inner, random);
      const b = randomMatrix(cols, inner, random);
      expectClose(multiplyTransposed(a, b).data, plainProduct(a, b).data, 1e-12);
      expectClose(gram(a).data, plainProduct(a, a).data, 1e-12);
    });
  });

  it('span several cache blocks in every direction, with an exactly symmetric Gram matrix', () => {
    scratch(() => {
      const a = randomMatrix(261, 523, stream(1));
      const symmetric = gram(a);
      expectClose(symmetric.data, plainProduct(a, a).data, 1e-11);
      expectClose(symmetric.data, transpose(symmetric).data, 0);
      expectClose(symmetric.data, multiplyTransposed(a, a).data, 0);
    });
  });

  it('give a row the same bits wherever it stands', () => {
    forAll([positiveSize, size, size], ([rows, cols, inner], random) => {
      const a = randomMatrix(rows, inner, random);
      const b = randomMatrix(cols, inner, random);
      const x = randomVector(inner, random);
      const rest = matrixFrom(rowsOf(a, 1, rows).data, rows - 1, inner);
      expectClose(multiplyTransposed(rest, b).data, multiplyTransposed(a, b).data.subarray(cols), 0);
      expectClose(multiplyVector(rest, x), multiplyVector(a, x).subarray(1), 0);
    });
  });

  it('refuse factors of different widths', () => {
    expect(() => scratch(() => multiplyTransposed(matrix(2, 3), matrix(2, 4)))).toThrow('is 4, and must be 3');
  });
});

describe('vector products', () => {
  it('multiply rows, writing nothing past the result', () => {
    forAll([size, size], ([rows, cols], random) => {
      const narrow = randomSingles(rows * cols, random);
      const a = matrixFrom(narrow, rows, cols);
      const x = randomMatrix(1, cols, random);
      const expected = plainProduct(a, x).data;
      const out = randomVector(rows + 1, () => 7);
      expectClose(multiplyVector(a, x.data), expected, 1e-12);
      expectClose(multiplyVector(a, x.data, out), [...expected, 7], 1e-12);
    });
  });

  it('take inner products and add multiples', () => {
    forAll([size], ([n], random) => {
      const x = randomVector(n, random);
      const y = randomVector(n, random);
      expectClose([dot(x, y)], [sum(n, (i) => x[i] * y[i])], 1e-12);
      const expected = y.map((value, i) => value + 0.3 * x[i]);
      addScaled(y, 0.3, x);
      expectClose(y, expected, 0);
    });
  });

  it('scale rows, columns, both or neither', () => {
    forAll([size, size, fc.boolean(), fc.boolean()], ([rows, cols, byRow, byColumn], random) => {
      const m = randomMatrix(rows, cols, random);
      const left = byRow ? randomVector(rows, random) : null;
      const right = byColumn ? randomVector(cols, random) : null;
      const expected = tabulate(rows, cols, (i, j) => m.data[i * cols + j] * ((left?.[i] ?? 1) * (right?.[j] ?? 1)));
      scaleEntries(m, left, right);
      expectClose(m.data, expected.data, 0);
    });
  });
});
