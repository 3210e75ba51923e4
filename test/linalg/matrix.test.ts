import { describe, expect, it } from 'vitest';
import { matrixFrom, rowOf, rowsOf, transpose, zeroMatrix } from '../../src/linalg/matrix.js';
import { scratch } from '../../src/linalg/workspace.js';
import { expectClose, forAll, randomMatrix, size, tabulate } from './support.js';

describe('matrices', () => {
  it('are transposed', () => {
    forAll([size, size], ([rows, cols], random) => {
      const m = randomMatrix(rows, cols, random);
      const flipped = transpose(m);
      expect([flipped.rows, flipped.cols]).toEqual([cols, rows]);
      expectClose(flipped.data, tabulate(cols, rows, (i, j) => m.data[j * cols + i]).data, 0);
    });
  });

  it('start as zero on request', () => {
    forAll([size, size], ([rows, cols]) => expectClose(zeroMatrix(rows, cols).data, new Float64Array(rows * cols), 0));
  });

  it('share their storage with views of their rows', () => {
    scratch(() => {
      const m = matrixFrom([1, 2, 3, 4, 5, 6], 3, 2);
      rowOf(rowsOf(m, 1, 3), 1).fill(0);
      expect([...m.data]).toEqual([1, 2, 3, 4, 0, 0]);
      expect(() => rowOf(m, 3)).toThrow('not within a matrix of 3 rows');
      expect(() => matrixFrom([1, 2, 3], 2, 2)).toThrow('is 3, and must be 4');
    });
  });
});
