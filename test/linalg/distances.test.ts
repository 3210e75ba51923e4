import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { gaussian, widen } from '../../src/linalg/distances.js';
import { transpose, vectorFrom } from '../../src/linalg/matrix.js';
import { gram, multiplyTransposed } from '../../src/linalg/products.js';
import { kernels, scratch } from '../../src/linalg/workspace.js';
import {
  expectClose,
  forAll,
  positiveSize,
  randomSingles,
  randomVector,
  size,
  stream,
  sum,
  tabulate,
} from './support.js';

const exponentiate = (values, factor) => kernels().exponentiate(values.byteOffset, values.length, factor);
const offset = fc.constantFrom(0, 3, 1e3, 1e6);

function plainDistances(a, rows, b, cols, d) {
  return tabulate(rows, cols, (i, j) => sum(d, (k) => (a[i * d + k] - b[j * d + k]) ** 2)).data;
}

describe('distances', () => {
  it('widen rows about a centre or the origin', () => {
    forAll([size, size, fc.boolean()], ([rows, d, centred], random) => {
      const source = randomSingles(rows * d, random);
      const centre = randomVector(d, centred ? random : () => 0);
      const { points, norms } = widen(source, rows, d, centred ? centre : null);
      expectClose(points.data, tabulate(rows, d, (i, k) => source[i * d + k] - centre[k]).data, 0);
      expectClose(norms, plainDistances(source, rows, centre, 1, d), 1e-12);
    });
  });
});

describe('the Gaussian kernel', () => {
  it('is accurate near and far from the origin', () => {
    forAll([size, size, positiveSize, offset], ([rows, cols, d, far], random) => {
      const [first, second] = [rows, cols].map((n) => randomSingles(n * d, () => far + random()));
      const a = widen(first, rows, d, null);
      const b = widen(second, cols, d, null);
      const similarity = (distance) => Math.exp(-distance / d);
      const across = multiplyTransposed(a.points, b.points);
      const within = gram(a.points);
      gaussian(across, a, b, 1 / d);
      gaussian(within, a, a, 1 / d);
      expectClose(across.data, plainDistances(first, rows, second, cols, d).map(similarity), 1e-13);
      expectClose(within.data, plainDistances(first, rows, first, rows, d).map(similarity), 1e-13);
      expectClose(within.data, transpose(within).data, 0);
    });
  });

  it('is exactly 1 between equal rows, however narrow', () => {
    forAll([size, size, offset, fc.boolean()], ([rows, d, far, same], random) => {
      const row = randomVector(d, () => far + random());
      let next = 0;
      const source = randomSingles(rows * d, () => row[next++ % d]);
      const a = widen(source, rows, d, randomVector(d, random));
      const kernel = gram(a.points);
      gaussian(kernel, a, same ? a : { ...a }, 1e30);
      expectClose(kernel.data, new Float64Array(rows * rows).fill(1), 0);
    });
  });
});

describe('the exponential', () => {
  it.each([1e-9, 0.35, 3, 708])('is within an ulp or so of Math.exp up to ±%d', (range) => {
    scratch(() => {
      const values = randomVector(50_001, stream(3));
      const expected = values.map((value) => Math.exp(range * value));
      exponentiate(values, range);
      const errors = values.map((value, i) => (value - expected[i]) / expected[i]);
      expectClose(errors, new Float64Array(values.length), Number.EPSILON);
    });
  });

  it('touches exactly the entries it is given', () => {
    forAll([size], ([n], random) => {
      const values = randomVector(n + 1, random);
      const expected = values.map((value, i) => (i < n ? Math.exp(-value) : value));
      exponentiate(values.subarray(0, n), -1);
      expectClose(values, expected, 1e-15);
    });
  });

  it('goes straight from normal numbers to zero and to infinity', () => {
    scratch(() => {
      const values = vectorFrom([0, -708.4, -745, -1e300, -Infinity, 709.79, 1e300, Infinity, Number.NaN]);
      exponentiate(values, 1);
      expect([...values]).toEqual([1, 0, 0, 0, 0, Infinity, Infinity, Infinity, Number.NaN]);
      const edges = [-708.396418532264, 709.782712893384];
      const extremes = vectorFrom(edges);
      exponentiate(extremes, 1);
      for (const [i, edge] of edges.entries()) expect(extremes[i] / Math.exp(edge)).toBeCloseTo(1, 14);
    });
  });
});
